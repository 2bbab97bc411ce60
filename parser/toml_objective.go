package parser

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/scsolve/scsolve/internal/io/expr"
	"github.com/scsolve/scsolve/model"
)

func (t *tomlReader) objective(value any) error {
	p := &t.problem
	if p.Objective != nil {
		return errors.New("a problem has one objective at most")
	}
	table, err := newTOMLSection(value, append([]string{"name", "sense", "terms", "expr", "constant"}, tomlExtraKeys...)...)
	if err != nil {
		return err
	}
	sense, err := tomlSense(table)
	if err != nil {
		return err
	}
	form, err := table.oneOf("terms", "expr")
	if err != nil {
		return err
	}
	st, err := t.statement(table, form)
	switch size := st.Entries.Len(); {
	case err != nil:
		return err
	case st.Kind != expr.Bare:
		return tomlKeyError("expr", errors.New("an objective takes no relation"))
	case size > 1:
		return tomlKeyError("expr", fmt.Errorf("an objective is one number, and this has %d; sum adds them", size))
	case size == 0:
		p.Objective = &model.Objective{Sense: sense, Terms: st.Terms, Constant: st.Constant}
	case sense == model.Min:
		p.Minimize(st.Entries.At(0))
	default:
		p.Maximize(st.Entries.At(0))
	}
	if table.has("constant") {
		constant, err := tomlFinite(table["constant"])
		if err != nil {
			return tomlKeyError("constant", err)
		}
		p.Objective.Constant += constant
	}
	return cmp.Or(t.mistake("expr"), t.chargeTerms(st.Terms), t.extraTerms(table, model.InObjective))
}

func tomlSense(table tomlTable) (model.Sense, error) {
	sense, err := table.text("sense")
	switch sense = strings.ToLower(strings.TrimSpace(sense)); sense {
	case "max", "maximize", "maximise":
		return model.Max, nil
	case "min", "minimize", "minimise":
		return model.Min, nil
	case "":
		return 0, cmp.Or(err, errors.New(`it needs sense = "min" or sense = "max"`))
	}
	return 0, tomlKeyError("sense", expr.Unknown("sense", sense, []string{"min", "max"}))
}
