// Package text formats numbers, tables and commands for people.
package text

import (
	"fmt"
	"io"
	"math/big"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Count writes a number with a comma after each third digit.
func Count(n *big.Int) string {
	digits := n.String()
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Int is Count for an int.
func Int(n int) string { return Count(big.NewInt(int64(n))) }

// Plural returns "1 node", "2 nodes" and so on, for nouns that take an s.
func Plural(n int, noun string) string { return PluralCount(big.NewInt(int64(n)), noun) }

// PluralCount is Plural for a big number.
func PluralCount(n *big.Int, noun string) string {
	if n.IsInt64() && n.Int64() == 1 {
		return "1 " + noun
	}
	return Count(n) + " " + noun + "s"
}

// Table writes rows in columns that are aligned to the right.
func Table(w io.Writer, rows [][]string) {
	var widths []int
	for _, row := range rows {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	for _, row := range rows {
		var line strings.Builder
		for i, cell := range row {
			fmt.Fprintf(&line, "  %*s", widths[i], cell)
		}
		fmt.Fprintln(w, strings.TrimRight(line.String(), " "))
	}
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// Command joins words so that a POSIX shell reads them back as they are.
func Command(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// Printable replaces control characters other than line ends and tabs, so that users'
// text cannot steer a terminal.
func Printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, s)
}
