// Package violated is the oracle that answers with a problem's most violated row.
package violated
