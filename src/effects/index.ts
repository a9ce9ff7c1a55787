export type { ParticleOptions } from './particle-kinds.ts';
export { Particles, type ParticlesOptions } from './particles.ts';
export { WEATHER_MODES, type WeatherMode } from './forecast.ts';
export { Weather, type WeatherOptions } from './weather.ts';
