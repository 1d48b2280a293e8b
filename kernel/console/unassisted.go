package console

import (
	"context"

	"hindcast/kernel/cell"
	"hindcast/kernel/internal/editing"
)

// unassisted is a session with no completion or inspection.
type unassisted struct{ *cell.Session }

func (unassisted) Complete(string, int) editing.Completion { return editing.Completion{} }

func (unassisted) Inspect(context.Context, string, int) (string, bool) { return "", false }
