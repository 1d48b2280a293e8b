package console

import (
	"context"
	"errors"
	"fmt"
)

// shell runs a !command. A status other than 0 fails the cell, so that a batch
// does not go on from a step that did not happen.
func (c *Console) shell(ctx context.Context, line string) error {
	if line == "" {
		return errors.New("! needs a command, as in !ls")
	}
	command := shellCommand(ctx, line)
	command.Stdout, command.Stderr = c.streams.Stdout, c.streams.Stderr
	if err := command.Run(); err != nil {
		return fmt.Errorf("!%s: %w", line, err)
	}
	return nil
}
