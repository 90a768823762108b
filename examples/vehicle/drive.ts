import { unwrap } from "boundbuf";
import { Maneuver, type State } from "./gen/vehicle_bb.js";

const TICKS_PER_LEG = 100;
const LEGS = [
  { maneuver: Maneuver.RIGHT, road: "Königstraße" },
  { maneuver: Maneuver.STRAIGHT, road: "Hafenbrücke" },
  { maneuver: Maneuver.LEFT, road: "Am Alten Markt" },
];

/** Fills in the state of a made-up drive at one tick. */
export function drive(state: State, tick: number): void {
  const leg = LEGS[Math.floor(tick / TICKS_PER_LEG) % LEGS.length]!;
  const step = tick % TICKS_PER_LEG;
  const percent = 65 - (tick % 2000) / 40;

  unwrap(state.setSpeedKmh(20 + 70 * Math.sin((Math.PI * step) / TICKS_PER_LEG)));
  const fuel = unwrap(state.ensureFuel());
  unwrap(fuel.setPercent(percent));
  unwrap(fuel.setRangeKm(Math.round(percent * 7)));
  const navigation = unwrap(state.ensureNavigation());
  unwrap(navigation.setManeuver(leg.maneuver));
  unwrap(navigation.setDistanceM(5 * (TICKS_PER_LEG - step)));
  unwrap(navigation.setRoad(leg.road));
}
