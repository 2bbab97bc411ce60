package recentred

import (
	"os"
	"strconv"
)

var tuned = map[string]float64{}

var trace = os.Getenv("TRACE") != ""

func init() {
	for _, kv := range os.Environ() {
		if len(kv) > 2 && kv[:2] == "T_" {
			for i := range kv {
				if kv[i] == '=' {
					tuned[kv[2:i]], _ = strconv.ParseFloat(kv[i+1:], 64)
				}
			}
		}
	}
}

func tune(name string, v float64) float64 {
	if t, ok := tuned[name]; ok {
		return t
	}
	return v
}
