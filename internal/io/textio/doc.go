// Package textio turns files as people save them into lines and numbers.
//
// A [Reader] unpacks gzip, decodes the text to UTF-8, ends every line with
// "\n", and enforces the limits on size. A [Scanner] cuts that text into
// numbered lines without allocating. [Fields], [ParseFloat] and [ParseInt] take
// a line apart, and [Error] names the place of a fault:
//
//	r, err := textio.Open(path, 0)
//	if err != nil {
//		return err
//	}
//	defer r.Close()
//	s := r.Lines()
//	var fields [][]byte
//	for s.Scan() {
//		fields = textio.Fields(fields, s.Bytes())
//		for _, f := range fields {
//			v, err := textio.ParseFloat(f)
//			if err != nil {
//				return s.Errorf("%w", err)
//			}
//			...
//		}
//	}
//	return s.Err()
package textio
