package page

import (
	"strings"
	"testing"

	"gathercheck/statespace"
)

const markup = `</script></title><img src=x> & "quoted"`

func TestUsersTextStaysText(t *testing.T) {
	html, err := Page{Title: markup, Verdict: statespace.Holds, Headline: "holds: " + markup, Sections: []Section{
		{markup, []Block{Paragraph(markup), Code(markup), Table{{markup, "count"}, {markup, "1,000"}}}},
	}}.HTML()
	if err != nil {
		t.Fatal(err)
	}
	if got := strings.Count(string(html), "&lt;img src=x&gt;"); got != 8 || strings.Contains(string(html), "<img") {
		t.Errorf("the text is escaped in %d of 8 places:\n%s", got, html)
	}
	if !strings.Contains(string(html), `<td class="number">1,000</td>`) {
		t.Error("the column of numbers is not marked")
	}
}
