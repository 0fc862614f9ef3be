package reference

import (
	"strconv"

	"gathercheck/internal/model"
	"gathercheck/internal/model/capability"
)

// frame describes the round. In the last one, nobody moves.
func (run *game) frame(last bool) model.Frame {
	frame := model.Frame{Round: run.round, Robots: make([]model.RobotFrame, len(run.robots))}
	for i, r := range run.robots {
		f := r.describe()
		if r.leave != model.NoPort && !last {
			f.Exit = r.leave
			f.To, f.Entry = run.cross(r.node, r.leave)
		}
		if leader := r.leader(); leader != nil {
			f.Leader = leader.value
		}
		frame.Robots[i] = f
	}
	for node, board := range run.boards {
		if board != (model.Sign{}) {
			frame.Boards = append(frame.Boards, model.Board{Node: node, Fields: run.boardFields(board)})
		}
	}
	return frame
}

// describe returns the robot as if it stayed. It reuses the last description while
// nothing has changed, so frames share slices and long sleeps are cheap to watch.
func (r *robot) describe() model.RobotFrame {
	if r.described == nil {
		f := &model.RobotFrame{ID: r.value, Exit: model.NoPort, Entry: model.NoPort, Done: r.done, Phase: r.phase.String()}
		f.Source, f.Role, f.Shows = r.narrate(r.shown)
		f.Memory = r.memoryFields()
		r.described = f
	}
	f := *r.described
	f.Node, f.To, f.Choices = r.node, r.node, r.choices
	f.Dormant, f.Asleep, f.Byzantine, f.Crashed, f.Vanished = r.dormant, r.order.Kind == model.Sleep, r.byzantine, r.crashed, r.vanished()
	return f
}

func (r *robot) narrate(sign model.Sign) (source, role string, fields []model.Field) {
	if narrator, ok := r.program.(capability.Narrator); ok {
		return narrator.Narrate(sign, r.run.Value)
	}
	if sign.ID != (model.ID{}) {
		fields = append(fields, model.Field{Name: "id", Value: strconv.Itoa(r.Value(sign.ID))})
	}
	if sign.Value != 0 {
		fields = append(fields, model.Field{Name: "value", Value: strconv.Itoa(sign.Value)})
	}
	return "", sign.Role.String(), fields
}

// boardFields lets a correct robot say what a board means.
func (run *game) boardFields(board model.Sign) []model.Field {
	_, role, fields := run.where((*robot).correct)[0].narrate(board)
	if role != "" {
		return append([]model.Field{{Name: "role", Value: role}}, fields...)
	}
	return fields
}

func (r *robot) memoryFields() (fields []model.Field) {
	if inspector := r.run.MemoryOf(r.id); inspector != nil {
		fields = inspector.Fields(r.run.Value)
	}
	if r.errand.kind != nil {
		fields = append(fields, r.walker.Fields(r.run.Value)...)
	}
	return fields
}
