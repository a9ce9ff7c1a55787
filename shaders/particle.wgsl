// What moving and drawing particles share. Bursts are written by src/effects/particle-pass.ts.

const PER_BURST = 32u;
const CUBE = 0u;
const PUFF = 2u;

struct Burst {
  // Particles are placed from this corner of `rows`.
  corner: vec3i, serial: u32,
  start: vec3f, spread: f32,
  velocity: vec3f, speed: f32,
  color: vec4f,
  levels: vec4f,
  size: f32, growth: f32, seconds: f32, gravity: f32,
  drag: f32, flutter: f32, glow: f32, blink: f32,
  count: u32, shape: u32, block: u32, unused: u32,
  // The 8 × 16 × 8 cells around it, four bits each: how many eighths are solid, or 15 for fluid.
  rows: array<u32, 128>,
}

struct Particle {
  position: vec3f, age: f32,
  velocity: vec3f, life: f32,
  // How far it has tumbled.
  angle: f32,
  // That of its burst, or it has yet to start.
  serial: u32,
}

// Each particle has several sets of its own.
fn traits(serial: u32, index: u32, which: u32) -> vec3f {
  return chances(serial, index % PER_BURST * 8 + which);
}
