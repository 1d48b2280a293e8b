package batch

import (
	"context"
	"fmt"
	"os"
	"strings"

	"hindcast/kernel/cell"
	"hindcast/kernel/console"
	"hindcast/stdlib/display/bundle"
)

// runScript runs source as one cell on the process's own standard streams, so that it can stand in a pipeline.
func (job Job) runScript(ctx context.Context, source string) error {
	leave, err := enter(job.Folder)
	if err != nil {
		return err
	}
	defer leave()
	show := func(b bundle.Bundle) { fmt.Fprintln(job.Stdout, strings.TrimSuffix(b.Text(), "\n")) }
	c, err := console.New(console.Options{
		Log:     job.Stderr,
		Streams: &cell.Streams{Stdout: os.Stdout, Stderr: os.Stderr, Stdin: os.Stdin},
		Emit: func(output console.Output) {
			if output.Kind == console.Display {
				show(output.Bundle)
			}
		},
	})
	if err != nil {
		return err
	}
	defer c.Close()
	outcome := c.Execute(ctx, console.Cell{Name: job.Path, Source: source})
	if outcome.Err != nil {
		return cellFailure("", outcome.Err)
	}
	if outcome.Result != nil {
		show(*outcome.Result)
	}
	return nil
}

// enter changes to folder, unless that is empty. leave also undoes what cells did with %cd.
func enter(folder string) (leave func(), err error) {
	before, err := os.Getwd()
	if err == nil && folder != "" {
		err = os.Chdir(folder)
	}
	return func() { os.Chdir(before) }, err
}
