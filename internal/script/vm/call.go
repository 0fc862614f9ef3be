package vm

import (
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"

	"gathercheck/internal/script/lang"
)

// call runs an opCall: it enters a function, or runs a builtin to its end.
func (m *machine) call(f *frame, i *instruction) error {
	// No builtin keeps its arguments' slice, so they can lie on a stack of their own.
	first := len(m.arguments)
	defer func() { m.arguments = m.arguments[:first] }()
	for _, o := range i.in[1:] {
		m.arguments = append(m.arguments, m.get(f, o))
	}
	args, kwargs, err := i.call.arguments(m.arguments[first:])
	if err != nil {
		return err
	}
	switch callee := m.get(f, i.in[0]).(type) {
	case *starlark.Function:
		if m.inErrand {
			if suspended := m.nests(callee, args, kwargs); suspended {
				return nil
			}
		}
		if m.recall != nil && len(kwargs) == 0 {
			result, err := m.recall(m.loaded[callee], args)
			if err != nil {
				return err
			} else if result != nil {
				m.deliver(result)
				return nil
			}
		}
		return m.enter(m.loaded[callee], args, kwargs)
	case *closure:
		return m.enter(callee, args, kwargs)
	case *starlark.Builtin:
		if len(args)+len(kwargs) == 0 && m.runtime.ListsPeers(callee) {
			m.deliver(m.peers())
			return nil
		}
		if lang.TakesKey(callee.Name()) {
			m.claimKey(callee.Name(), args, kwargs)
		}
		result, err := m.callBuiltin(callee, args, kwargs)
		if err == nil {
			m.deliver(result)
		}
		return err
	}
	return errFault
}

func (m *machine) callBuiltin(callee *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
	if m.runtime.Unordered {
		return m.callUnordered(callee, args, kwargs)
	}
	return callee.CallInternal(m.thread, args, kwargs)
}

// claimKey makes the machine run the key function of sorted, min or max. Left to the stock
// interpreter, a global function could make closures that the machine does not know.
func (m *machine) claimKey(callee string, args starlark.Tuple, kwargs []starlark.Tuple) {
	claim := func(key *starlark.Value) {
		if fn, ok := (*key).(*starlark.Function); ok {
			c := *m.loaded[fn]
			c.machine, *key = m, &c
		}
	}
	if callee == "sorted" && len(args) > 1 {
		claim(&args[1])
	}
	for _, pair := range kwargs {
		claim(&pair[1])
	}
}

// arguments sorts the values of a call's arguments into positional and named ones.
func (site *callSite) arguments(values []starlark.Value) (args starlark.Tuple, kwargs []starlark.Tuple, err error) {
	var spread, unzip starlark.Value
	if site.unzip {
		values, unzip = values[:len(values)-1], values[len(values)-1]
	}
	if site.spread {
		values, spread = values[:len(values)-1], values[len(values)-1]
	}
	args = slices.Clip(values[:len(values)-len(site.names)])
	for i, name := range site.names {
		kwargs = append(kwargs, starlark.Tuple{starlark.String(name), values[len(args)+i]})
	}
	if site.spread {
		iterable, ok := spread.(starlark.Iterable)
		if !ok {
			return nil, nil, errFault
		}
		args = slices.AppendSeq(args, starlark.Elements(iterable))
	}
	if site.unzip {
		dict, ok := unzip.(*starlark.Dict)
		if !ok || slices.ContainsFunc(dict.Keys(), func(key starlark.Value) bool { return key.Type() != "string" }) {
			return nil, nil, errFault
		}
		kwargs = append(kwargs, dict.Items()...)
	}
	return args, kwargs, nil
}

// enter pushes the frame of a call.
func (m *machine) enter(c *closure, args starlark.Tuple, kwargs []starlark.Tuple) error {
	registers := m.push(c.function, 0)
	if err := c.bind(registers, args, kwargs); err != nil {
		return err
	}
	copy(registers[len(c.Locals):], c.cells)
	if c.acts && len(c.cells) == 0 {
		allowance := sealingLimit
		m.top().sealed = unchanging(registers[:len(c.Locals)], &allowance)
	}
	return nil
}

// bind sets the parameters of a call.
func (c *closure) bind(registers []starlark.Value, args starlark.Tuple, kwargs []starlark.Tuple) error {
	params, rest := registers[:len(c.params)], registers[len(c.params):]
	surplus := args[copy(params[:c.positional], args):]
	if c.HasVarargs {
		rest[0], rest = slices.Clone(surplus), rest[1:]
	} else if len(surplus) > 0 {
		return errFault
	}
	if c.HasKwargs {
		rest[0] = new(starlark.Dict)
	}
	for _, pair := range kwargs {
		switch i := slices.Index(c.params, string(pair[0].(starlark.String))); {
		case i >= 0 && params[i] == nil:
			params[i] = pair[1]
		case i >= 0 || !c.HasKwargs || setIndex(rest[0], pair[0], pair[1], true) != nil:
			return errFault
		}
	}
	for i := range params {
		if params[i] == nil {
			params[i] = c.defaults[i]
			if params[i] == nil {
				return errFault
			}
		}
	}
	return nil
}

// sealingLimit is the most values that are looked at to see whether a frame is sealed.
const sealingLimit = 256

// unchanging reports whether values are sure to hold nothing that can change, and nothing
// whose identity matters.
func unchanging(values []starlark.Value, allowance *int) bool {
	*allowance -= len(values)
	if *allowance < 0 {
		return false
	}
	for _, v := range values {
		switch v := v.(type) {
		case *starlark.List, *starlark.Dict, *starlark.Set, *starlark.Builtin, *closure:
			return false
		case *starlarkstruct.Struct:
			if slices.ContainsFunc(lang.Fields(v), func(field starlark.Tuple) bool { return !unchanging(field, allowance) }) {
				return false
			}
		case starlark.Tuple:
			if !unchanging(v, allowance) {
				return false
			}
		}
	}
	return true
}

// CallInternal lets a builtin call a closure, as sorted does with its key.
func (c *closure) CallInternal(_ *starlark.Thread, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
	m := c.machine
	key, err := m.run(c, args, kwargs)
	m.require(!m.runtime.Unordered || m.holdsNoDict(key))
	return key, err
}

// run makes a call that cannot act, and returns its result.
func (m *machine) run(c *closure, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
	floor := len(m.frames)
	if err := m.enter(c, args, kwargs); err != nil {
		return nil, err
	}
	return m.execute(floor)
}
