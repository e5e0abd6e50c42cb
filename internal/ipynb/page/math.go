package page

import (
	"fmt"
	"html"
	"regexp"
	"strings"
	"sync"

	"github.com/stackel/stackel/internal/mathml"
)

// mathPattern matches code and escapes, which hide dollar signs, and then, in its
// one group, a formula. As in Pandoc, a closing $ is not followed by a digit, so
// that "$5 and $6" stays prose.
var mathPattern = sync.OnceValue(func() *regexp.Regexp {
	const code = "(?s:```.*?```|~~~.*?~~~)|``.+?``|`[^`]+`"
	const inlinePart = `(?:\\.|[^\\$\n` + "`" + `])`
	return regexp.MustCompile(code + `|\\[\\$]|(` +
		`(?s:\$\$.+?\$\$)` +
		`|\$` + inlinePart + `+(?:\n` + inlinePart + `+)*\$\d?` +
		`|(?s:\\begin\{.*?\\end\{(?:align|alignat|aligned|equation|gather|array)\*?\}(?:\s*\\end\{\w+\*?\})*))`)
})

// formulas pairs each placeholder with the markup that takes its place.
type formulas []string

// liftFormulas takes the formulas out of Markdown, which would read their
// underscores, stars and backslashes as its own. Jupyter does the same.
func liftFormulas(source string) (prose string, lifted formulas) {
	var text strings.Builder
	for {
		at := mathPattern().FindStringSubmatchIndex(source)
		if at == nil {
			return text.String() + source, lifted
		}
		end := at[1]
		switch latex := source[at[0]:end]; {
		case at[2] < 0:
			text.WriteString(source[:end])
		case strings.ContainsAny(latex[len(latex)-1:], "0123456789"):
			end = at[0] + 1
			text.WriteString(source[:end])
		default:
			placeholder := fmt.Sprintf("\ue000%d\ue001", len(lifted)) // characters for private use
			markup, err := typeset(latex)
			if err != nil {
				markup = fmt.Sprintf(`<code class="latex" title="%s">%s</code>`, html.EscapeString(err.Error()), html.EscapeString(latex))
			}
			lifted = append(lifted, placeholder, markup)
			text.WriteString(source[:at[0]] + placeholder)
		}
		source = source[end:]
	}
}

func (f formulas) restore(markup string) string { return strings.NewReplacer(f...).Replace(markup) }

// typeset converts a formula with its delimiters, if it has any.
func typeset(latex string) (string, error) {
	latex = strings.TrimSpace(latex)
	for _, pair := range [][2]string{{"$$", "$$"}, {`\[`, `\]`}, {"$", "$"}, {`\(`, `\)`}} {
		inner, opened := strings.CutPrefix(latex, pair[0])
		if inner, closed := strings.CutSuffix(inner, pair[1]); opened && closed {
			block := pair[0] == "$$" || pair[0] == `\[` || strings.HasPrefix(inner, `\displaystyle`)
			return mathml.Convert(inner, block)
		}
	}
	return mathml.Convert(latex, true)
}
