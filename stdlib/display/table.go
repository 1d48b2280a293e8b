package display

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"time"

	"hindcast/mcp/table"
	"hindcast/stdlib/display/bundle"
)

// Table makes a table from a slice of structs, or of pointers to them, with a
// column for each field. The table shows itself, and has Save, CSV, Markdown
// and LaTeX methods. Tags set a column's name, unit and number format:
//
//	Mean float64 `table:"Mean speed" unit:"m/s" format:"%.2f"`
//	Work []int   `table:"-"` // left out
func Table(rows any) (*table.Table, error) {
	list := reflect.ValueOf(rows)
	if kind := list.Kind(); kind != reflect.Slice && kind != reflect.Array || pointee(list.Type().Elem()).Kind() != reflect.Struct {
		return nil, fmt.Errorf("display.Table needs a slice of structs, not %T", rows)
	}
	fields := columnFields(pointee(list.Type().Elem()))
	if len(fields) == 0 {
		return nil, fmt.Errorf("display.Table found no fields to show in %T", rows)
	}
	t := &table.Table{Rows: make([][]any, list.Len())}
	for _, field := range fields {
		name := cmp.Or(field.Tag.Get("table"), field.Name)
		t.Columns = append(t.Columns, table.Column{Name: name, Unit: field.Tag.Get("unit"), Format: field.Tag.Get("format")})
	}
	for i := range t.Rows {
		t.Rows[i] = make([]any, len(fields))
		row := reflect.Indirect(list.Index(i))
		if !row.IsValid() {
			continue
		}
		addressable := reflect.New(row.Type()).Elem()
		addressable.Set(row)
		for j, field := range fields {
			if value, err := addressable.FieldByIndexErr(field.Index); err == nil {
				t.Rows[i][j] = tableValue(readable(value))
			}
		}
	}
	return t, nil
}

func pointee(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

// columnFields puts the fields of an embedded struct in its place.
func columnFields(row reflect.Type) (fields []reflect.StructField) {
	var closed []int // the index of the last field whose own fields are not columns
	for _, field := range reflect.VisibleFields(row) {
		if len(closed) > 0 && len(field.Index) > len(closed) && slices.Equal(field.Index[:len(closed)], closed) {
			continue
		}
		switch kind := pointee(field.Type); {
		case field.Name == "_" || field.Tag.Get("table") == "-":
			closed = field.Index
		case !field.Anonymous || kind.Kind() != reflect.Struct || kind == reflect.TypeFor[time.Time]():
			fields, closed = append(fields, field), field.Index
		}
	}
	return fields
}

// readable opens lower-case fields too, which are common in a cell's own types.
func readable(field reflect.Value) reflect.Value {
	return reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem()
}

func tableValue(v reflect.Value) any {
	if v.Kind() == reflect.Interface {
		v = v.Elem()
	}
	if !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
		return nil
	}
	switch value := v.Interface().(type) {
	case time.Time, table.Number:
		return value
	case *time.Time:
		return *value
	case error, fmt.Stringer:
		return bundle.Text(value)
	}
	switch v = reflect.Indirect(v); {
	case v.CanFloat() && v.Kind() != reflect.Float32:
		return v.Float()
	case v.CanFloat():
		return float32(v.Float())
	case v.CanInt(), v.CanUint(), v.Kind() == reflect.Bool, v.Kind() == reflect.String:
		return v.Interface()
	}
	return bundle.Text(v.Interface())
}
