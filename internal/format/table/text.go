package table

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"tradewind/internal/fault"
)

// maxFileSize bounds a text file, in bytes.
const maxFileSize = 64 << 20

// ReadText reads a text file as [Decode] does. Its errors name the file.
func ReadText(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", fault.Input(err)
	}
	defer func() { _ = file.Close() }()
	return readText(path, file)
}

func readText(name string, r io.Reader) (string, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxFileSize+1))
	if err != nil {
		return "", fault.Input(err)
	}
	if len(data) > maxFileSize {
		return "", fault.Inputf("%s: a text file may have at most %d MiB", name, maxFileSize>>20)
	}
	text, err := Decode(data)
	if err != nil {
		return "", fault.Inputf("%s: %w", name, err)
	}
	return text, nil
}

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\uFEFF", "")

// Decode returns text as UTF-8 with "\n" for line ends and no byte-order mark. It
// takes UTF-8, UTF-16, and failing those Windows-1252, which includes Latin-1.
func Decode(data []byte) (string, error) {
	if err := refuseBinary(data); err != nil {
		return "", fault.Input(err)
	}
	var text string
	switch order := utf16Order(data); {
	case order != nil && len(data)%2 == 1:
		return "", fault.Inputf("the file is cut off within a UTF-16 character")
	case order != nil:
		units := make([]uint16, len(data)/2)
		for i := range units {
			units[i] = order.Uint16(data[2*i:])
		}
		text = string(utf16.Decode(units))
	case utf8.Valid(data):
		text = string(data)
	default:
		text = fromWindows1252(bytes.TrimPrefix(data, []byte("\uFEFF")))
	}
	if strings.ContainsRune(text, 0) {
		return "", fault.Inputf("not a text file: it holds zero bytes")
	}
	return strings.TrimSuffix(lineEnds.Replace(text), "\x1a"), nil // DOS's end mark
}

func refuseBinary(data []byte) error {
	starts := func(magic string) bool { return bytes.HasPrefix(data, []byte(magic)) }
	switch {
	case starts("PK\x03\x04"), starts("\xD0\xCF\x11\xE0"):
		return errors.New("a spreadsheet workbook or a zip archive, not text: save the sheet as CSV")
	case starts("\x1f\x8b"):
		return errors.New("compressed with gzip, not text: unpack it first")
	case starts("CDF\x01"), starts("CDF\x02"), starts("CDF\x05"), starts("\x89HDF"):
		return errors.New("a NetCDF file, not text")
	}
	return nil
}

// utf16Order knows UTF-16 by its mark, or by the zero halves of two ASCII characters.
func utf16Order(b []byte) binary.ByteOrder {
	switch {
	case bytes.HasPrefix(b, []byte{0xFF, 0xFE}), len(b) >= 4 && b[0] != 0 && b[1] == 0 && b[3] == 0:
		return binary.LittleEndian
	case bytes.HasPrefix(b, []byte{0xFE, 0xFF}), len(b) >= 4 && b[1] != 0 && b[0] == 0 && b[2] == 0:
		return binary.BigEndian
	}
	return nil
}

func fromWindows1252(data []byte) string {
	from80 := []rune("€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ")
	var text strings.Builder
	for _, b := range data {
		if b >= 0x80 && b < 0xA0 {
			text.WriteRune(from80[b-0x80])
		} else {
			text.WriteRune(rune(b))
		}
	}
	return text.String()
}
