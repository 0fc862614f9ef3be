//go:build unix

package files

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
)

func succeed(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q, %v; want %q", path, got, err, want)
	}
}

func TestReadersNeverSeePartOfAFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, strings.Repeat("n", 255))
	versions := [][]byte{bytes.Repeat([]byte("a"), 1<<18), bytes.Repeat([]byte("b"), 1<<17)}
	succeed(t, Write(path, versions[0]))
	done := make(chan error)
	go func() {
		var err error
		for i := range 20 {
			err = errors.Join(err, Write(path, versions[i%2]))
		}
		done <- err
	}()
	for {
		select {
		case err := <-done:
			if entries, _ := os.ReadDir(dir); err != nil || len(entries) != 1 {
				t.Errorf("error %v, and %d files are left", err, len(entries))
			}
			return
		default:
			if got, err := os.ReadFile(path); !bytes.Equal(got, versions[0]) && !bytes.Equal(got, versions[1]) {
				t.Errorf("read %d bytes, %v", len(got), err)
			}
		}
	}
}

func TestWriteKeepsPermissionsAndLinks(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, os.WriteFile("private", nil, 0o600), os.MkdirAll("a/b", 0o777), os.Symlink("a/b", "folder"),
		os.Symlink("../../private", "a/b/link"), os.Symlink("new", "dangling"), os.Symlink("loop", "loop"))
	succeed(t, Write("folder/link", []byte("one")), Write("dangling", []byte("two")))
	wantContent(t, "private", "one")
	wantContent(t, "new", "two")
	if info, err := os.Stat("private"); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the permissions are lost: %v, %v", info, err)
	}
	for path, want := range map[string]error{"loop": syscall.ELOOP, "a": syscall.EISDIR, "no/such": fs.ErrNotExist} {
		if err := Write(path, nil); !errors.Is(err, want) || !strings.HasPrefix(err.Error(), "cannot write "+path+": ") {
			t.Errorf("%s: %v, want %v", path, err, want)
		}
	}
}

func TestWriteToAPipe(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	succeed(t, syscall.Mkfifo(path, 0o600))
	var reader sync.WaitGroup
	reader.Go(func() { wantContent(t, path, "text") })
	succeed(t, Write(path, []byte("text")))
	reader.Wait()
	if info, err := os.Stat(path); err != nil || info.Mode().IsRegular() {
		t.Errorf("the pipe was replaced: %v, %v", info, err)
	}
}
