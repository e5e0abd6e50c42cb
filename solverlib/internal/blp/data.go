package blp

import "github.com/stackel/stackel/solverlib/internal/blp/syntax"

type dataReader struct{ dir string }

func (r *resolver) table(e *syntax.Expr, f *function) {
	r.file.Fail(e.Pos, f.usageHint(), "data files cannot be read yet")
}
