package table

import "strings"

// HasWords reports whether a name holds every word of a search, in any order and as Fold compares them.
func HasWords(name, search string) bool {
	name = Fold(name)
	for word := range strings.FieldsSeq(Fold(search)) {
		if !strings.Contains(name, word) {
			return false
		}
	}
	return true
}
