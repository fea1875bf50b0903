package compat

import (
	"fmt"
	"go/format"
	"go/token"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"bfcov/internal/scenario"
)

const module = "bfcov/"

// A declarer writes the API of all public packages as the source of one, where ifg.Route is called
// Ifg_Route. What users reach but cannot name, such as an internal type behind an alias, gets an
// unexported name. apidiff follows a type that moves within a package, and not one that leaves it.
type declarer struct {
	packages     map[string]*types.Package
	imports      map[string]bool
	declarations map[string]string
}

func declarations(t testing.TB, public []*types.Package) string {
	t.Helper()
	d := declarer{map[string]*types.Package{}, map[string]bool{}, map[string]string{}}
	for _, pkg := range public {
		for _, name := range pkg.Scope().Names() {
			if token.IsExported(name) {
				d.declare(pkg.Scope().Lookup(name))
			}
		}
	}
	source := []string{"package api"}
	for _, path := range slices.Sorted(maps.Keys(d.imports)) {
		source = append(source, fmt.Sprintf("import %q", path))
	}
	for _, name := range slices.Sorted(maps.Keys(d.declarations)) {
		source = append(source, d.declarations[name])
	}
	formatted, err := format.Source([]byte(strings.Join(source, "\n")))
	scenario.Must(t, err)
	return string(formatted)
}

func isInternal(path string) bool { return strings.Contains(path+"/", "/internal/") }

// declare returns an object's name in the one package, and declares it there once.
func (d declarer) declare(object types.Object) string {
	path := object.Pkg().Path()
	name := strings.ReplaceAll(strings.TrimPrefix(path, module), "/", "_") + "_" + object.Name()
	if object.Exported() && !isInternal(path) {
		name = strings.ToUpper(name[:1]) + name[1:]
	}
	if _, begun := d.declarations[name]; !begun {
		d.declarations[name] = "" // a type may refer to itself
		d.declarations[name] = d.declaration(name, object)
	}
	return name
}

func (d declarer) declaration(name string, object types.Object) string {
	switch object := object.(type) {
	case *types.Const:
		return d.constant(name, object)
	case *types.Var:
		return "var " + name + " " + d.text(object.Type())
	case *types.Func:
		return "func " + name + d.signature(object.Type())
	}
	if alias, ok := object.Type().(*types.Alias); ok {
		parameters, _ := d.typeParameters(alias.TypeParams())
		return "type " + name + parameters + " = " + d.text(alias.Rhs())
	}
	return d.named(name, object.Type().(*types.Named))
}

func (d declarer) constant(name string, c *types.Const) string {
	kind := d.text(c.Type())
	value := c.Val().ExactString()
	if strings.HasSuffix(kind, "float") || strings.HasPrefix(kind, "float") {
		value = "1.0 * " + value // it is a whole number or a fraction
	}
	if strings.HasPrefix(kind, "untyped ") {
		kind = ""
	}
	return fmt.Sprintf("const %s %s = %s", name, kind, value)
}

func (d declarer) named(name string, named *types.Named) string {
	parameters, arguments := d.typeParameters(named.TypeParams())
	head := "type " + name + parameters + " "
	switch underlying := named.Underlying().(type) {
	case *types.Interface:
		return head + d.interfaceType(underlying)
	case *types.Struct:
		return head + d.structType(named) + d.promotedFields(name, named) + d.methods(name+arguments, named)
	default:
		return head + d.text(underlying) + d.methods(name+arguments, named)
	}
}

func (d declarer) typeParameters(list *types.TypeParamList) (parameters, arguments string) {
	if list.Len() == 0 {
		return "", ""
	}
	for parameter := range list.TypeParams() {
		parameters += parameter.Obj().Name() + " " + d.text(parameter.Constraint()) + ","
		arguments += parameter.Obj().Name() + ","
	}
	return "[" + parameters + "]", "[" + arguments + "]"
}

func (d declarer) interfaceType(it *types.Interface) string {
	if !it.IsMethodSet() {
		return d.text(it)
	}
	var methods []string
	for method := range it.Methods() {
		if method.Exported() {
			methods = append(methods, method.Name()+d.signature(method.Type()))
		} else {
			methods = append(methods, "sealed()")
		}
	}
	return "interface {\n" + strings.Join(slices.Compact(methods), "\n") + "\n}"
}

// structType keeps of the unexported fields only whether they let the struct be compared.
func (d declarer) structType(named *types.Named) string {
	text := "struct {\n"
	for field := range named.Underlying().(*types.Struct).Fields() {
		if field.Exported() {
			text += field.Name() + " " + d.text(field.Type()) + "\n"
		}
	}
	if !types.Comparable(named) {
		text += "_ func()\n"
	}
	if len(promoted(named)) > 0 {
		text += "*promoted" + d.declare(named.Obj()) + "\n"
	}
	return text + "}"
}

func (d declarer) promotedFields(name string, named *types.Named) string {
	text := ""
	for _, field := range promoted(named) {
		text += field.Name() + " " + d.text(field.Type()) + "\n"
	}
	if text == "" {
		return ""
	}
	return "\ntype promoted" + name + " struct {\n" + text + "}"
}

// promoted returns the exported fields that a struct has through those that it embeds.
func promoted(named *types.Named) (fields []*types.Var) {
	structs := []types.Type{named.Underlying()}
	for i := 0; i < len(structs); i++ {
		for field := range structs[i].(*types.Struct).Fields() {
			found, path, _ := types.LookupFieldOrMethod(named, true, nil, field.Name())
			if found == field && len(path) > 1 {
				fields = append(fields, field)
			}
			inner := embeddedStruct(field)
			if inner != nil && !slices.Contains(structs, inner) {
				structs = append(structs, inner)
			}
		}
	}
	return fields
}

func embeddedStruct(field *types.Var) types.Type {
	inner := field.Type().Underlying()
	if pointer, ok := inner.(*types.Pointer); ok {
		inner = pointer.Elem().Underlying()
	}
	if _, isStruct := inner.(*types.Struct); isStruct && field.Embedded() {
		return inner
	}
	return nil
}

// methods declares the promoted ones too.
func (d declarer) methods(receiver string, named *types.Named) (text string) {
	ofValues := types.NewMethodSet(named)
	for selection := range types.NewMethodSet(types.NewPointer(named)).Methods() {
		method := selection.Obj()
		if !method.Exported() {
			continue
		}
		star := ""
		if ofValues.Lookup(nil, method.Name()) == nil {
			star = "*"
		}
		text += fmt.Sprintf("\nfunc (%s%s) %s%s", star, receiver, method.Name(), d.signature(method.Type()))
	}
	return text
}

func (d declarer) signature(t types.Type) string { return strings.TrimPrefix(d.text(t), "func") }

// ourName finds what qualify has marked.
var ourName = regexp.MustCompile(`<(` + module + `[^>]*)>\.(\w+)`)

// compilersName finds what the compiler calls the unnamed results of a function that ranges over a function.
var compilersName = regexp.MustCompile(`#rv\d+`)

// text spells a type, and declares those of the module that it names.
func (d declarer) text(t types.Type) string {
	spelled := compilersName.ReplaceAllString(types.TypeString(t, d.qualify), "_")
	return ourName.ReplaceAllStringFunc(spelled, func(marked string) string {
		parts := ourName.FindStringSubmatch(marked)
		return d.declare(d.packages[parts[1]].Scope().Lookup(parts[2]))
	})
}

func (d declarer) qualify(pkg *types.Package) string {
	if !strings.HasPrefix(pkg.Path(), module) {
		d.imports[pkg.Path()] = true
		return pkg.Name()
	}
	d.packages[pkg.Path()] = pkg
	return "<" + pkg.Path() + ">"
}
