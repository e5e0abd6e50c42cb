package check

import (
	"go/token"
	"go/types"

	"github.com/stackel/stackel/interp/internal/repr"
)

// endlessInstantiation returns the position of an instantiation such as f[*T]
// inside f[T], which has no end, or token.NoPos. The checker skips its own test
// for this once it has reported anything, even an unused variable.
func endlessInstantiation(info *types.Info) token.Pos {
	type flow struct {
		from, to *types.TypeParam
		pos      token.Pos
	}
	var growing []flow
	feeds := map[*types.TypeParam][]*types.TypeParam{}
	for ident, instance := range info.Instances {
		generic, ok := info.Uses[ident].Type().(interface{ TypeParams() *types.TypeParamList })
		for i := 0; ok && i < min(instance.TypeArgs.Len(), generic.TypeParams().Len()); i++ {
			argument, to := types.Unalias(instance.TypeArgs.At(i)), generic.TypeParams().At(i)
			for _, from := range parametersIn(argument) {
				feeds[from] = append(feeds[from], to)
				if from != argument {
					growing = append(growing, flow{from, to, ident.Pos()})
				}
			}
		}
	}
	for _, object := range info.Defs { // a method's parameters stand for those of its type
		if method, ok := object.(*types.Func); ok && ReceiverType(method) != nil {
			own, ofType := method.Signature().RecvTypeParams(), ReceiverType(method).TypeParams()
			for i := range min(own.Len(), ofType.Len()) {
				feeds[ofType.At(i)] = append(feeds[ofType.At(i)], own.At(i))
			}
		}
	}
	first := token.NoPos
	for _, f := range growing {
		if reaches(feeds, f.to, f.from, map[*types.TypeParam]bool{}) && (!first.IsValid() || f.pos < first) {
			first = f.pos
		}
	}
	return first
}

func parametersIn(t types.Type) (found []*types.TypeParam) {
	switch t := types.Unalias(t).(type) {
	case *types.TypeParam:
		return []*types.TypeParam{t}
	case *types.Named:
		for argument := range t.TypeArgs().Types() {
			found = append(found, parametersIn(argument)...)
		}
	default:
		for _, part := range repr.Parts(t) {
			found = append(found, parametersIn(part)...)
		}
	}
	return found
}

func reaches(feeds map[*types.TypeParam][]*types.TypeParam, from, to *types.TypeParam, seen map[*types.TypeParam]bool) bool {
	if from == to || seen[from] {
		return from == to
	}
	seen[from] = true
	for _, next := range feeds[from] {
		if reaches(feeds, next, to, seen) {
			return true
		}
	}
	return false
}
