package cases

import (
	"errors"

	"tradewind/forcing"
)

func (v field) fromFile(section, *source) (forcing.Field, error) {
	return forcing.Field{}, errors.New("cannot be read from a file yet")
}
