// A dispatcher's steps, folded into the request that the service takes. Undoing a step is folding one fewer.

/** A step has one of `move`, `resident` (added or changed), `cancel`, `out`, `lock`, `unlock` and `time`. */
export function fold(steps, instance) {
  const state = { moves: [], residents: new Map(), cancelled: new Set(), out: new Set(), locked: new Set(), time: {} };
  for (const { move, resident, cancel = [], out, lock = [], unlock = [], time } of steps) {
    if (move) state.moves.push(move);
    if (resident) state.residents.set(resident.id, { ...state.residents.get(resident.id), ...resident });
    if (out !== undefined) state.out.add(out);
    if (time) state.time = time;
    for (const id of cancel) state.cancelled.add(id);
    for (const id of lock) state.locked.add(id);
    for (const id of unlock) state.locked.delete(id);
  }
  const known = new Set(instance.residents.map(({ id }) => id));
  const edited = [...state.residents.values()].filter(({ id }) => !state.cancelled.has(id));
  return {
    ...state.time,
    add: edited.filter(({ id }) => !known.has(id)).map(withoutNulls),
    change: edited.filter(({ id }) => known.has(id)),
    cancel: [...state.cancelled].filter((id) => known.has(id)),
    released: edited.map(({ id }) => id),
    out_of_service: [...state.out].map((route) => ({ route })),
    locked: [...state.locked],
    moves: state.moves.map((move) => stillPossible(move, state)).filter(({ residents }) => residents.length),
  };
}

/** The instance as the edits leave it. */
export function amended(instance, { add, change, cancel }) {
  const [changes, cancelled] = [new Map(change.map((each) => [each.id, each])), new Set(cancel)];
  const kept = instance.residents.filter(({ id }) => !cancelled.has(id));
  const changed = kept.map((each) =>
    changes.has(each.id) ? withoutNulls({ ...each, ...changes.get(each.id) }) : each,
  );
  return { ...instance, residents: [...changed, ...add] };
}

/** The whole edited solution, from a draft that holds only what differs. Routes keep the job's numbers. */
export function drafted(solution, draft) {
  const changed = new Map(draft.solution.routes.map((route) => [route.earlier_route, route]));
  const routes = draft.order.map((index) => ({ ...(changed.get(index) ?? solution.routes[index]), index }));
  const lost = new Set(draft.lost_drop_offs);
  const kept = solution.self_deliveries.filter((_, index) => !lost.has(index));
  return { ...draft.solution, routes, self_deliveries: [...kept, ...draft.solution.self_deliveries] };
}

/** The service makes the moves last, so they must not name what a later step took away. */
function stillPossible({ residents, route, before, after }, { cancelled, out }) {
  const remaining = residents.filter((id) => !cancelled.has(id));
  if (out.has(route)) return { residents: remaining, route: null };
  return { residents: remaining, route, ...(!cancelled.has(before ?? after) && { before, after }) };
}

const withoutNulls = (fields) => Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== null));
