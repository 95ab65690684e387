package cli

import (
	"context"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

// NewModel is wave.NewModel with a progress bar, which it closes.
func NewModel[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], s wave.Setup[F], bar *Progress) (*wave.Model[F], error) {
	defer bar.Close()
	s.Progress = bar.Update
	return wave.NewModel(ctx, m, s)
}

// Run is wave.Model.Run with a progress bar, which it closes.
func Run[F mesh.Float](ctx context.Context, model *wave.Model[F], p wave.Problem[F], bar *Progress) (*wave.Result[F], error) {
	defer bar.Close()
	p.Progress = bar.Update
	return model.Run(ctx, p)
}
