package files

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

// Decode returns a text file as UTF-8, with "\n" line ends and no byte-order mark. It
// reads UTF-8 and UTF-16. Errors start with name.
func Decode(name string, data []byte) ([]byte, error) {
	if bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		return nil, fmt.Errorf("%s: this is a gzip file; unpack it first", name)
	}
	wide := utf16Of(data)
	if wide != nil {
		var err error
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	data = bytes.ReplaceAll(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	text, number := make([]byte, 0, len(data)), 0
	for line := range bytes.Lines(data) {
		number++
		// The UTF-16 decoder marks a broken character in place of failing.
		if !utf8.Valid(line) || bytes.IndexByte(line, 0) >= 0 || wide != nil && bytes.ContainsRune(line, utf8.RuneError) {
			return nil, fmt.Errorf("%s:%d: this is not UTF-8 or UTF-16 text; save the file as UTF-8", name, number)
		}
		// Files that were joined have a mark at the start of each part.
		text = append(text, bytes.TrimLeft(line, "\ufeff")...)
	}
	return text, nil
}

// utf16Of returns nil unless the data starts with a UTF-16 byte-order mark, or with an
// ASCII character in two bytes.
func utf16Of(data []byte) encoding.Encoding {
	if len(data) < 2 {
		return nil
	}
	switch a, b := data[0], data[1]; {
	case a == 0xff && b == 0xfe, b == 0 && a < utf8.RuneSelf && len(data)%2 == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case a == 0xfe && b == 0xff, a == 0 && b < utf8.RuneSelf && len(data)%2 == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
