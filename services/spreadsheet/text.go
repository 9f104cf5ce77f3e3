// Package spreadsheet keeps exported text from being run as a formula.
package spreadsheet

import "strings"

// Text returns a CSV cell that a spreadsheet shows as text. It is for names, not numbers.
func Text(cell string) string {
	if trimmed := strings.TrimLeft(cell, " "); trimmed != "" && strings.ContainsRune("=+-@\t\r", rune(trimmed[0])) {
		return "'" + cell
	}
	return cell
}
