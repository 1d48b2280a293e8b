package console

import (
	"context"
	"os/exec"
	"strconv"
	"syscall"
)

// shellCommand passes the line untouched, because cmd.exe does not follow the usual quoting.
func shellCommand(ctx context.Context, line string) *exec.Cmd {
	command := exec.CommandContext(ctx, "cmd.exe")
	command.SysProcAttr = &syscall.SysProcAttr{CmdLine: `cmd.exe /d /s /c "` + line + `"`}
	command.Cancel = func() error {
		return exec.Command("taskkill", "/t", "/f", "/pid", strconv.Itoa(command.Process.Pid)).Run()
	}
	return command
}
