package kernel

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// historySession numbers the only session that a kernel remembers: its own.
const historySession = 1

type historyEntry struct {
	count         int
	input, output string
}

type history []historyEntry

type historyRequest struct {
	Access  string `json:"hist_access_type"`
	Output  bool   `json:"output"`
	Session int    `json:"session"`
	Start   int    `json:"start"`
	Stop    int    `json:"stop"`
	N       *int   `json:"n"`
	Pattern string `json:"pattern"`
	Unique  bool   `json:"unique"`
}

func (h history) answer(r historyRequest) object {
	switch r.Access {
	case "tail":
		h = h.last(r.N)
	case "range":
		h = h.between(r.Session, r.Start, r.Stop)
	case "search":
		h = h.matching(r.Pattern, r.Unique).last(r.N)
	default:
		return errorReply(fmt.Errorf("hist_access_type %q is not tail, range or search", r.Access))
	}
	rows := make([][]any, len(h))
	for i, entry := range h {
		rows[i] = []any{historySession, entry.count, entry.input}
		if r.Output {
			rows[i][2] = []string{entry.input, entry.output}
		}
	}
	return object{"status": "ok", "history": rows}
}

func (h history) last(n *int) history {
	if n == nil {
		return h
	}
	return h[len(h)-min(max(*n, 0), len(h)):]
}

// between takes session 0 for the current one, and stop 0 for no end.
func (h history) between(session, start, stop int) history {
	if session != 0 && session != historySession {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(h), func(entry historyEntry) bool {
		return entry.count < start || stop > 0 && entry.count >= stop
	})
}

// matching takes a pattern with the wildcards * and ?. Of equal inputs, unique
// keeps the latest.
func (h history) matching(pattern string, unique bool) history {
	if pattern == "" {
		pattern = "*"
	}
	wildcards := strings.NewReplacer(`\\`, `\\`, `\*`, ".*", `\?`, ".")
	glob := regexp.MustCompile("(?s)^" + wildcards.Replace(regexp.QuoteMeta(pattern)) + "$")
	var found history
	seen := map[string]bool{}
	for _, entry := range slices.Backward(h) {
		if glob.MatchString(entry.input) && !seen[entry.input] {
			found = append(found, entry)
			seen[entry.input] = unique
		}
	}
	slices.Reverse(found)
	return found
}
