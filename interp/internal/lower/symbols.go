package lower

import (
	"reflect"
	"strconv"
	"strings"
	"unicode"
)

// A symbolTable names the members of the package "rt" that lowered code imports.
type symbolTable struct {
	values map[string]reflect.Value
	byKey  map[any]string
	counts map[string]int
}

// add returns a new name for a value, made from a hint.
func (s *symbolTable) add(hint string, value reflect.Value) string {
	if s.values == nil {
		s.values, s.byKey, s.counts = map[string]reflect.Value{}, map[any]string{}, map[string]int{}
	}
	hint = identifier(hint)
	name := hint
	for s.values[name].IsValid() {
		s.counts[hint]++
		name = hint + "_" + strconv.Itoa(s.counts[hint]+1)
	}
	s.values[name] = value
	return "rt." + name
}

// shared is add, but makes only one symbol for each key.
func (s *symbolTable) shared(key any, hint string, value func() reflect.Value) string {
	if s.byKey[key] == "" {
		name := s.add(hint, value())
		s.byKey[key] = name
	}
	return s.byKey[key]
}

// function returns the name of a function of the run-time support.
func (s *symbolTable) function(name string, function any) string {
	return s.shared(name, name, func() reflect.Value { return reflect.ValueOf(function) })
}

// typeName spells a type. Yaegi is given all but the basic ones ready made.
func (s *symbolTable) typeName(t reflect.Type) string {
	if isBasic(t) {
		return t.Name()
	}
	return s.shared(t, typeHint(t), func() reflect.Value { return reflect.Zero(reflect.PointerTo(t)) })
}

func isBasic(t reflect.Type) bool { return t.PkgPath() == "" && t.Name() == t.Kind().String() }

func typeHint(t reflect.Type) string {
	switch {
	case t.Name() != "":
		return t.Name()
	case t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice:
		return t.Kind().String() + identifier(typeHint(t.Elem()))
	}
	return t.Kind().String()
}

// identifier makes an exported Go name of any text.
func identifier(hint string) string {
	name := strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			return -1
		}
		return r
	}, hint)
	if name == "" || !unicode.IsLetter(rune(name[0])) {
		return "X" + name
	}
	return strings.ToUpper(name[:1]) + name[1:]
}
