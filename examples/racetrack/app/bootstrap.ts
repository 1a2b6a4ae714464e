import { Race } from "./domain/Race.js";
import { Registration } from "./domain/Registration.js";
import { Runner } from "./domain/Runner.js";

const RACES = [
  ["Turkey Trot", "Duck", "NC", 3.1, 20],
  ["Peach Blossom 10K", "Macon", "GA", 6.2, 35],
  ["Harbor Bridge Run", "Charleston", "SC", 6.2, 45],
  ["Blue Ridge Half", "Roanoke", "VA", 13.1, 75],
  ["Outer Banks Marathon", "Kitty Hawk", "NC", 26.2, 110],
  ["River Street Mile", "Savannah", "GA", 1, 10],
  ["Palmetto Trail Run", "Columbia", "SC", 9.3, 40],
  ["Shenandoah Sunrise", "Luray", "VA", 3.1, 25],
  ["Lighthouse Loop", "Corolla", "NC", 5, 30],
  ["Stone Mountain Climb", "Atlanta", "GA", 4.5, 32.5],
  ["Reedy River Run", "Greenville", "SC", 6.2, 38],
  ["Boardwalk Half", "Virginia Beach", "VA", 13.1, 85],
] as const;

const RUNNERS = [
  "Ada Okafor",
  "Bruno Lindqvist",
  "Chen Wei",
  "Dolores Ibáñez",
  "Emil Novák",
  "Farah Haddad",
];

export default async function bootstrap(environment: string): Promise<void> {
  if (environment !== "development" || (await Race.count()) > 0) return;

  const runners: Runner[] = [];
  for (const [index, name] of RUNNERS.entries()) {
    const email = `runner${index + 1}@example.com`;
    runners.push(
      await Runner.create({ name, email, dateOfBirth: `${1975 + 4 * index}-0${index + 1}-15` }),
    );
  }
  for (const [month, [name, city, state, distance, cost]] of RACES.entries()) {
    const startDate = new Date(new Date().getFullYear() + 1, month, 14, 8, 30);
    const race = await Race.create({ name, startDate, city, state, distance, cost });
    for (const [place, runner] of runners.slice(month % 4).entries()) {
      await Registration.create({ race, runner, paid: place % 3 !== 2 });
    }
  }
}
