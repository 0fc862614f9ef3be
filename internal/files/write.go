// Package files reads users' text files as they save them, and writes files whole.
package files

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// Write replaces a file in one step, so that a reader, or a crash, finds either the old
// content or all of the new. The file keeps its permissions, and a symbolic link keeps
// leading to it. What cannot be replaced, such as /dev/stdout or a pipe, is written to.
func Write(path string, data []byte) error {
	err := write(path, data)
	if err == nil {
		return nil
	}
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		err = errno // the rest names a temporary file
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

func write(path string, data []byte) error {
	old, err := os.Stat(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err != nil {
		return replace(linkTarget(path), data, nil)
	}
	// A stream that is redirected to a file may already hold output, and may get more.
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if info, err := stream.Stat(); err == nil && os.SameFile(old, info) {
			_, err = stream.Write(data)
			return err
		}
	}
	// Opening also refuses a read-only file, which renaming would not.
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	if old.Mode().IsRegular() {
		file.Close()
		return replace(linkTarget(path), data, old)
	}
	_, err = file.Write(data)
	return cmp.Or(err, file.Close())
}

// linkTarget follows symbolic links, also to a file that does not exist yet. There must
// be no loop. Paths are not cleaned, since ".." after a linked folder is not lexical.
func linkTarget(path string) string {
	target, err := os.Readlink(path)
	if err != nil {
		return path
	}
	if dir, _ := filepath.Split(path); !filepath.IsAbs(target) {
		target = dir + target
	}
	return linkTarget(target)
}

// replace writes a file beside path, with the permissions of old if there is one, and
// renames it.
func replace(path string, data []byte, old fs.FileInfo) error {
	dir, name := filepath.Split(path)
	temporary, err := os.OpenFile(fmt.Sprintf("%s.%.40s.%.8s", dir, name, rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(temporary.Name()) //nolint:errcheck // it is gone once renamed
	if old != nil {
		_ = temporary.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	_, err = temporary.Write(data)
	if err := cmp.Or(err, temporary.Sync(), temporary.Close()); err != nil {
		return err
	}
	return os.Rename(temporary.Name(), path)
}
