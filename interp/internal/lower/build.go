package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/stackel/stackel/interp/internal/check"
)

// build makes the SSA form of a unit, in a program of its own. It returns the
// functions that must be lowered even if the unit does not call them.
func (l *lowering) build(unit *check.Unit) (pkg *ssa.Package, declared []*ssa.Function) {
	functions := l.noteOwn(unit)
	renewal := l.renewInstances(unit, functions)
	program := ssa.NewProgram(l.linker.Session.Files, ssa.InstantiateGenerics|ssa.BareInits)
	for other, file := range gather(l.linker, unit) {
		if other == unit.Package {
			file.Decls = append(file.Decls, renewal)
			restore := hideInitVariables(unit.Info)
			pkg = program.CreatePackage(other, append(slices.Clone(unit.Files), file), unit.Info, false)
			restore()
		} else {
			program.CreatePackage(other, []*ast.File{file}, unit.Info, false)
		}
	}
	pkg.Build()

	for _, function := range functions {
		if function.Signature().TypeParams().Len() > 0 {
			l.program.Generic = append(l.program.Generic, function)
		} else if function.Signature().RecvTypeParams().Len() == 0 {
			declared = append(declared, program.FuncValue(function))
		} else {
			declared = append(declared, l.methodInstances(program, function)...)
		}
	}
	for _, instruction := range program.FuncValue(unit.Info.Defs[renewal.Name].(*types.Func)).Blocks[0].Instrs {
		if deferred, ok := instruction.(*ssa.Defer); ok {
			declared = append(declared, deferred.Call.StaticCallee())
		}
	}
	return pkg, declared
}

// hideInitVariables blanks the name of each variable called init. A cell may have
// one, but in package ssa it would take the place of the package's initializer.
func hideInitVariables(info *types.Info) (restore func()) {
	hidden := map[*types.Var]types.Var{}
	for _, object := range info.Defs {
		if variable, ok := object.(*types.Var); ok && variable.Name() == "init" && !variable.IsField() {
			hidden[variable] = *variable
			*variable = *types.NewVar(variable.Pos(), variable.Pkg(), "_", variable.Type())
		}
	}
	return func() {
		for variable, original := range hidden {
			*variable = original
		}
	}
}

// methodInstances returns the instances that earlier cells use of a method of a
// generic type.
func (l *lowering) methodInstances(program *ssa.Program, method *types.Func) (instances []*ssa.Function) {
	for _, instance := range l.linker.Instances(method) {
		receiver, _ := types.Instantiate(nil, check.ReceiverType(method).Origin(), instance.Arguments, false)
		if check.HasPointerReceiver(method) {
			receiver = types.NewPointer(receiver)
		}
		instances = append(instances, program.LookupMethod(receiver, method.Pkg(), method.Name()))
	}
	return instances
}

// noteOwn returns the functions and methods of a unit that others can call.
func (l *lowering) noteOwn(unit *check.Unit) (functions []*types.Func) {
	for _, file := range unit.Files {
		for _, decl := range file.Decls {
			function, ok := decl.(*ast.FuncDecl)
			if ok && function.Name.Name != "_" && (function.Name.Name != "init" || function.Recv != nil) {
				object := unit.Info.Defs[function.Name].(*types.Func)
				functions, l.own[object] = append(functions, object), true
			}
		}
	}
	return functions
}

// renewInstances returns a function that mentions each instance which earlier cells
// use of a generic function that this unit defines again. Package ssa has no
// other way to be asked for an instance.
func (l *lowering) renewInstances(unit *check.Unit, functions []*types.Func) *ast.FuncDecl {
	decl := &ast.FuncDecl{Name: ast.NewIdent("_"), Type: &ast.FuncType{}, Body: &ast.BlockStmt{}}
	unit.Info.Defs[decl.Name] = types.NewFunc(token.NoPos, unit.Package, "_", new(types.Signature))
	for _, function := range functions {
		if function.Signature().TypeParams().Len() == 0 {
			continue
		}
		for _, instance := range l.linker.Instances(function) {
			signature, _ := types.Instantiate(nil, function.Type(), instance.Arguments, false) // fails only if asked to validate
			name := ast.NewIdent(function.Name())
			unit.Info.Uses[name] = function
			unit.Info.Types[name] = types.TypeAndValue{Type: signature}
			unit.Info.Instances[name] = types.Instance{TypeArgs: typeList(instance.Arguments), Type: signature}
			decl.Body.List = append(decl.Body.List, &ast.DeferStmt{Call: callWithZeros(unit.Info, name)})
		}
	}
	return decl
}

func callWithZeros(info *types.Info, function ast.Expr) *ast.CallExpr {
	call := &ast.CallExpr{Fun: function}
	signature := info.TypeOf(function).(*types.Signature)
	for parameter := range signature.Params().Variables() {
		call.Args = append(call.Args, check.Zero(info, parameter.Type()))
	}
	if signature.Variadic() {
		call.Ellipsis = 1
	}
	return call
}

// typeList makes a list by way of a generic type, since it has no constructor.
func typeList(arguments []types.Type) *types.TypeList {
	parameters := make([]*types.TypeParam, len(arguments))
	for i := range parameters {
		parameters[i] = types.NewTypeParam(types.NewTypeName(token.NoPos, nil, "P", nil), types.Universe.Lookup("any").Type())
	}
	carrier := types.NewNamed(types.NewTypeName(token.NoPos, nil, "carrier", nil), new(types.Struct), nil)
	carrier.SetTypeParams(parameters)
	instance, _ := types.Instantiate(nil, carrier, arguments, false)
	return instance.(*types.Named).TypeArgs()
}
