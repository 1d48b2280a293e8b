package cell

import (
	"fmt"
	"log"
	"strings"
	"sync"

	"hindcast/kernel/cell/internal/machine"
)

// overrides returns what cells get in place of the library functions that
// would use the process's streams or arguments, end the process, or outlast an interrupt.
func overrides(m *machine.Machine, streams Streams) map[string]any {
	fatal := func(logger *log.Logger, text string) {
		logger.Print(text)
		m.Abort(machine.Error, fmt.Errorf("log.Fatal: %s", strings.TrimSuffix(text, "\n")))
	}
	return map[string]any{
		"os.Args":     &[]string{"cell"},
		"os.Stdout":   &streams.Stdout,
		"os.Stderr":   &streams.Stderr,
		"fmt.Print":   func(a ...any) (int, error) { return fmt.Fprint(streams.Stdout, a...) },
		"fmt.Println": func(a ...any) (int, error) { return fmt.Fprintln(streams.Stdout, a...) },
		"fmt.Printf":  func(format string, a ...any) (int, error) { return fmt.Fprintf(streams.Stdout, format, a...) },
		"fmt.Scan":    func(a ...any) (int, error) { return fmt.Fscan(streams.Stdin, a...) },
		"fmt.Scanln":  func(a ...any) (int, error) { return fmt.Fscanln(streams.Stdin, a...) },
		"fmt.Scanf":   func(format string, a ...any) (int, error) { return fmt.Fscanf(streams.Stdin, format, a...) },

		"os.Exit":               func(status int) { m.Abort(machine.Exit, status) },
		"log.Fatal":             func(a ...any) { fatal(log.Default(), fmt.Sprint(a...)) },
		"log.Fatalln":           func(a ...any) { fatal(log.Default(), fmt.Sprintln(a...)) },
		"log.Fatalf":            func(format string, a ...any) { fatal(log.Default(), fmt.Sprintf(format, a...)) },
		"(*log.Logger).Fatal":   func(l *log.Logger, a ...any) { fatal(l, fmt.Sprint(a...)) },
		"(*log.Logger).Fatalln": func(l *log.Logger, a ...any) { fatal(l, fmt.Sprintln(a...)) },
		"(*log.Logger).Fatalf":  func(l *log.Logger, format string, a ...any) { fatal(l, fmt.Sprintf(format, a...)) },

		"time.Sleep":              m.Sleep,
		"(*sync.Mutex).Lock":      func(mu *sync.Mutex) { m.Lock(mu) },
		"(*sync.Mutex).Unlock":    func(mu *sync.Mutex) { m.Unlock(mu, mu) },
		"(*sync.RWMutex).Lock":    func(mu *sync.RWMutex) { m.Lock(mu) },
		"(*sync.RWMutex).Unlock":  func(mu *sync.RWMutex) { m.Unlock(mu, mu) },
		"(*sync.RWMutex).RLock":   func(mu *sync.RWMutex) { m.Lock(mu.RLocker()) },
		"(*sync.RWMutex).RUnlock": func(mu *sync.RWMutex) { m.Unlock(mu.RLocker(), mu) },
	}
}
