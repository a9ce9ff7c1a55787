// Runs in the page: makes its real WebGPU device behave like those of other browsers and machines.

function wrap(prototype, name, replacement) {
  const original = prototype[name];
  prototype[name] = function (...parts) {
    return replacement.call(this, (...given) => original.apply(this, given), ...parts);
  };
}

/** Lists the labels of all pipelines, and every use of what docs/rendering.md says to avoid. */
export function watchForWebKitFaults() {
  const [faults, pipelines] = [[], []];
  for (const name of ['createRenderPipeline', 'createComputePipeline']) {
    wrap(GPUDevice.prototype, name, (create, descriptor) => {
      faults.push(`${descriptor.label} is compiled at once`);
      return create(descriptor);
    });
    wrap(GPUDevice.prototype, `${name}Async`, (create, descriptor) => {
      const { label, vertex, fragment, compute } = descriptor;
      if (vertex?.constants ?? fragment?.constants ?? compute?.constants)
        faults.push(`${label} has constants`);
      pipelines.push(label);
      return create(descriptor);
    });
  }
  wrap(GPUDevice.prototype, 'createShaderModule', (create, descriptor) => {
    if (/:\s*mat.x3f\s*,|array<vec3/.test(descriptor.code)) faults.push(`${descriptor.label} packs vec3`);
    return create(descriptor);
  });
  wrap(GPUCommandEncoder.prototype, 'beginRenderPass', (begin, descriptor) => {
    if (descriptor.depthStencilAttachment?.depthReadOnly)
      faults.push(`${descriptor.label} has read-only depth`);
    return begin(descriptor);
  });
  return { faults, pipelines };
}

/** Raises a true out-of-memory error, with a texture of 256 GiB. */
function exhaust(device, createTexture = (descriptor) => device.createTexture(descriptor)) {
  return createTexture({
    size: [8192, 8192, 256],
    format: 'rgba32float',
    usage: GPUTextureUsage.TEXTURE_BINDING,
  });
}

/** The shared buffer runs out of memory beyond this size. */
export function refuseBuffers(bytes) {
  wrap(GPUDevice.prototype, 'createBuffer', function (create, descriptor) {
    const buffer = create(descriptor);
    if (descriptor.label !== 'face records' || descriptor.size <= bytes) return buffer;
    exhaust(this);
    buffer.destroy();
    return buffer;
  });
}

export function refuseTextures(isRefused) {
  wrap(GPUDevice.prototype, 'createTexture', function (create, descriptor) {
    return isRefused(descriptor)
      ? exhaust(this, (huge) => create({ ...huge, label: descriptor.label }))
      : create(descriptor);
  });
}

export function limitBuffers(bytes) {
  Object.defineProperty(GPUSupportedLimits.prototype, 'maxStorageBufferBindingSize', { value: bytes });
}

/** Finished work is told this much later, as by Firefox's timer. */
export function delayAnswers(milliseconds) {
  const answers = { mostUnderWay: 0 };
  const pause = () => new Promise((resolve) => setTimeout(resolve, milliseconds));
  let underWay = 0;
  wrap(GPUQueue.prototype, 'onSubmittedWorkDone', (ask) => Promise.all([ask(), pause()]));
  wrap(GPUBuffer.prototype, 'mapAsync', (map, ...parts) => {
    answers.mostUnderWay = Math.max(answers.mostUnderWay, ++underWay);
    return Promise.all([map(...parts), pause()]).finally(() => underWay--);
  });
  return answers;
}

/** The software adapter gives no sign of what it is. It is whole in itself, so that it can be an init script. */
export function poseAsHardware() {
  const info = { vendor: 'some', architecture: 'gpu', description: '', isFallbackAdapter: false };
  Object.defineProperty(GPUAdapter.prototype, 'info', { value: info });
}
