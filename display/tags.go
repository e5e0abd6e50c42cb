package display

import (
	"html"
	"regexp"
	"strings"
	"sync"
)

// tagPattern's groups are the tags that end a line, and those that end a cell.
var tagPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?is)<!--.*?-->|<script\b.*?</script>|<style\b.*?</style>` +
		`|(<br\b[^>]*>|</(?:p|div|li|tr|pre|h[1-6])>)|(</t[dh]>)|</?[a-z!][^>]*>`)
})

// withoutTags returns the words of HTML, a line for each block.
func withoutTags(markup string) string {
	var words strings.Builder
	from := 0
	for _, at := range tagPattern().FindAllStringSubmatchIndex(markup, -1) {
		words.WriteString(markup[from:at[0]])
		from = at[1]
		if at[2] >= 0 {
			words.WriteByte('\n')
		} else if at[4] >= 0 {
			words.WriteByte('\t')
		}
	}
	var lines []string
	for line := range strings.Lines(html.UnescapeString(words.String() + markup[from:])) {
		if line = strings.TrimSpace(line); line != "" {
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "\n")
}
