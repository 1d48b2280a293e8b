package assist

// builtins describes the functions that belong to no package, and so have no doc comment.
var builtins = map[string]struct{ signature, doc string }{
	"append":  {"(s []T, values ...T) []T", "Returns s with the values added at its end. Keep the result: s = append(s, x)."},
	"cap":     {"(s) int", "Returns how many elements a slice or channel has room for."},
	"clear":   {"(s)", "Empties a map, or sets every element of a slice to zero."},
	"close":   {"(c chan T)", "Tells a channel's receivers that nothing more will be sent."},
	"complex": {"(re, im)", "Returns the complex number with these two parts."},
	"copy":    {"(to, from []T) int", "Copies as many elements as both slices have, and returns that number."},
	"delete":  {"(m map[K]V, key K)", "Removes a key from a map, if it is there."},
	"imag":    {"(z)", "Returns a complex number's imaginary part."},
	"len":     {"(s) int", "Returns the number of elements in a slice, array, map or channel, or of bytes in a string."},
	"make":    {"(T, size ...int) T", "Returns a new slice, map or channel: make([]float64, n) holds n zeros."},
	"max":     {"(x T, more ...T) T", "Returns the largest argument, or NaN if any is NaN."},
	"min":     {"(x T, more ...T) T", "Returns the smallest argument, or NaN if any is NaN."},
	"new":     {"(T) *T", "Returns a pointer to a new variable: a type's zero, or a copy of a value."},
	"panic":   {"(reason any)", "Stops the cell, unless a deferred function recovers."},
	"print":   {"(values ...any)", "Writes to standard error. For ordinary output use fmt.Print."},
	"println": {"(values ...any)", "Writes a line to standard error. For ordinary output use fmt.Println."},
	"real":    {"(z)", "Returns a complex number's real part."},
	"recover": {"() any", "In a deferred function, ends a panic and returns its reason. Otherwise it returns nil."},
}
