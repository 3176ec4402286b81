"use strict";
// The parts in 3D: lit, with their edges, cut open or taken apart, and picked by a click.
const FAR = 100; // in the view, where a train is about 2 across
const CUT = 0.003; // mm beside the main axis, in whose plane many edges lie
const FILL = 0.9; // the share of the canvas that a fitted train takes
const CLICK = 4; // pixels that the pointer may move in a click
const EDGE = 0x1c2127, PICKED = 0x9b4dff;
const BEHIND_LINES = { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 };

// Made parts are hatched where they are cut, as on a drawing.
function hatched(material, sense) {
  material.onBeforeCompile = (shader) => {
    shader.uniforms.hatch = { value: new THREE.Vector2(sense, Math.abs(sense)).divideScalar(9 * devicePixelRatio) };
    const line = "gl_FragColor.rgb *= fract(dot(gl_FragCoord.xy, hatch)) > 0.84 ? 0.72 : 1.0;";
    shader.fragmentShader = `uniform vec2 hatch;\n${shader.fragmentShader.replace(/}\s*$/, `${line}}`)}`;
  };
  return material;
}

// A part, and the face of a cut through it. A ray that leaves the part more often than it enters
// began inside, and the stencil counts that.
function drawnPart({ shape, edges }, { color, is_bought }, order, plane) {
  const clippingPlanes = [plane], always = (operation) => ({ stencilWrite: true, stencilFail: operation, stencilZFail: operation, stencilZPass: operation });
  const unseen = { clippingPlanes, side: THREE.DoubleSide, colorWrite: false, depthWrite: false, depthTest: false };
  const counter = new THREE.Mesh(shape, new THREE.MeshBasicMaterial({ ...unseen, ...always(THREE.InvertStencilOp) }));
  const finish = is_bought ? { shininess: 40, specular: 0x555555 } : { shininess: 16, specular: 0x1a1a1a };
  const lines = new THREE.LineSegments(edges, new THREE.LineBasicMaterial({ color: new THREE.Color(color).lerp(new THREE.Color(EDGE), 0.72), clippingPlanes }));
  const mesh = new THREE.Mesh(shape, new THREE.MeshPhongMaterial({ color, clippingPlanes, ...finish, ...BEHIND_LINES })).add(counter, lines);
  const side = 2 * shape.boundingSphere.radius, inside = { stencilFunc: THREE.NotEqualStencilFunc, ...always(THREE.ZeroStencilOp) };
  const paint = new THREE.MeshBasicMaterial({ color, side: THREE.DoubleSide, ...inside, ...BEHIND_LINES });
  const cap = new THREE.Mesh(new THREE.PlaneGeometry(side, side).rotateX(Math.PI / 2), hatched(paint, is_bought ? 0 : order % 2 || -1));
  [mesh.matrixAutoUpdate, counter.renderOrder, cap.renderOrder] = [false, 2 * order + 1, 2 * order + 2];
  return { mesh, counter, cap };
}

// They go with the camera: one from above its left shoulder, and a weak one from the right.
function lights() {
  const key = new THREE.DirectionalLight(0xffffff, 0.5), fill = new THREE.DirectionalLight(0xdfeaff, 0.22);
  key.position.set(-0.5, 0.8, 0.7);
  fill.position.set(1, -0.1, 0.4);
  return [key, key.target, fill, fill.target];
}

const release = (group) => group.traverse((each) => [each.geometry, each.material].forEach((held) => held?.dispose()));

class Solids {
  rested = 0;
  picked = [];

  // Whether there is a view. If not, the page says why.
  start() {
    if (this.canvas) return Boolean(this.renderer);
    const canvas = (this.canvas = document.createElement("canvas"));
    const context = window.THREE && canvas.getContext("webgl2", { antialias: true, stencil: true, preserveDrawingBuffer: true });
    if (!context) {
      const cause = window.THREE ? "this browser has no WebGL 2" : "three.js was not found in the installed trimesh";
      Object.assign(control("no-viewer"), { hidden: false, textContent: `This picture stands still, since ${cause}.` });
      return false;
    }
    // Without a graphics card, turning solids would hold up the whole page, so the plans turn alone.
    const names = context.getExtension("WEBGL_debug_renderer_info");
    this.isSlow = /swiftshader|llvmpipe|software|basic render/i.test(context.getParameter(names?.UNMASKED_RENDERER_WEBGL ?? context.RENDERER));
    Object.assign(canvas, { tabIndex: 0, role: "img", ariaLabel: "The parts in 3D. Arrow keys orbit, plus and minus zoom, and 0 fits them." });
    control("viewer").append(canvas);
    control("solid").classList.add("live");
    const sky = new THREE.HemisphereLight(0xffffff, 0x9aa0a8, 0.6);
    sky.position.set(0, 0, 1);
    this.camera = new THREE.PerspectiveCamera(20, 1, 0.3, FAR).add(...lights());
    this.marks = new THREE.Group();
    this.train = new THREE.Group();
    this.outline = Object.assign(new THREE.LineSegments(undefined, new THREE.LineBasicMaterial({ color: EDGE })), { renderOrder: 1e6, frustumCulled: false });
    this.scene = new THREE.Scene().add(this.train, this.camera, sky);
    this.renderer = Object.assign(new THREE.WebGLRenderer({ canvas, context }), { localClippingEnabled: true });
    this.renderer.setClearColor(0, 0);
    this.plane = new THREE.Plane(new THREE.Vector3(0, 1, 0));
    this.orbit = Object.assign(new THREE.TrackballControls(this.camera, canvas), { rotateSpeed: 3, staticMoving: true, keys: [] });
    control("fit").onclick = () => this.fit();
    canvas.onkeydown = (event) => this.steer(event);
    canvas.addEventListener("pointerdown", (event) => (this.pressed = event));
    canvas.addEventListener("pointerup", (event) => {
      if (!event.button && Math.hypot(event.clientX - this.pressed?.clientX, event.clientY - this.pressed?.clientY) <= CLICK) this.onPick?.(this.partAt(event)?.name);
    });
    return true;
  }

  steer(event) {
    const { position, up } = this.camera, step = Math.PI / 18, side = up.clone().cross(position).normalize();
    const tip = (angle) => [position, up].forEach((vector) => vector.applyAxisAngle(side, angle));
    const action = {
      ArrowLeft: () => position.applyAxisAngle(up.normalize(), step),
      ArrowRight: () => position.applyAxisAngle(up.normalize(), -step),
      ArrowUp: () => tip(step),
      ArrowDown: () => tip(-step),
      "+": () => position.multiplyScalar(0.9),
      "-": () => position.multiplyScalar(1 / 0.9),
      0: () => this.fit(),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  // Where the camera stands until the user moves it.
  get home() {
    const isHoused = this.parts.some((part) => !part.gears.length && !part.is_added);
    return new THREE.Vector3(...(this.isTilted ? [-1.9, -4.2, 1.5] : isHoused ? [1.5, -3.9, 1.7] : [1.2, -3.1, 3.3])).setLength(6);
  }

  fit() {
    this.orbit.target.set(0, 0, 0);
    this.camera.up.set(0, 0, 1);
    this.camera.position.copy(this.home);
    this.framing = null;
  }

  // Another kind of train is seen whole, however the last was zoomed.
  show(model, motion, kind) {
    if (!this.start()) return;
    this.mark([]);
    release(this.train);
    const surfaces = model.bodies.map((body) => surfaceOf(unpacked(body.points, Float32Array), unpacked(body.faces, Uint32Array)));
    this.parts = model.parts.map((part, index) => ({ ...part, surface: surfaces[part.body], ...drawnPart(surfaces[part.body], part, index, this.plane) }));
    this.train.clear().add(this.marks, this.outline, ...this.parts.flatMap(({ mesh, cap }) => [mesh, cap]));
    this.isTilted = motion.shafts.some((shaft) => shaft.mount[10] < 0.99);
    const sort = [kind, ...this.home].join();
    if (sort !== this.sort) this.fit();
    Object.assign(this, { motion, sort });
    this.pick(this.picked);
  }

  // The part that is seen under the pointer. On a cut, that is the one which the ray leaves first.
  partAt({ clientX, clientY }) {
    const { left, top, width, height } = this.canvas.getBoundingClientRect(), caster = new THREE.Raycaster();
    caster.setFromCamera({ x: (2 * (clientX - left)) / width - 1, y: 1 - (2 * (clientY - top)) / height }, this.camera);
    const isKept = (point) => this.plane.distanceToPoint(point) >= 0, cut = caster.ray.distanceToPlane(this.plane);
    const seen = (this.parts ?? []).filter(({ mesh }) => mesh.visible).flatMap((part) => {
      const hits = caster.intersectObject(part.counter, false), kept = hits.filter(({ point }) => isKept(point));
      const isOnCut = !isKept(caster.ray.origin) && kept.length && hits.length > kept.length && kept[0].face.normal.clone().transformDirection(part.mesh.matrixWorld).dot(caster.ray.direction) > 0;
      return kept.length ? [{ part, distance: isOnCut ? cut : kept[0].distance }] : [];
    });
    return seen.sort((a, b) => a.distance - b.distance)[0]?.part;
  }

  // Tints the parts with these names.
  pick(names) {
    this.picked = names;
    for (const { name, color, mesh, cap } of this.parts ?? []) {
      for (const { material } of [mesh, cap]) material.color.set(color).lerp(new THREE.Color(PICKED), names.includes(name) ? 0.75 : 0);
    }
    this.framing = null;
  }

  mark(spots) {
    if (!this.renderer || !(spots.length || this.marks.children.length)) return;
    release(this.marks);
    this.marks.clear();
    for (const spot of spots) {
      const paint = new THREE.MeshBasicMaterial({ color: 0xd21f1f, depthTest: false, transparent: true, opacity: 0.55 });
      const ball = new THREE.Mesh(new THREE.SphereGeometry(0.06, 20, 12), paint);
      ball.position.set(...spot);
      this.marks.add(ball);
    }
    this.framing = null;
  }

  // Calls `use` with each point of the parts that are shown, as the train leans but unscaled.
  eachPoint(use) {
    const point = new THREE.Vector3(), placed = new THREE.Matrix4();
    for (const { mesh, surface: { points } } of this.parts.filter((part) => part.mesh.visible)) {
      placed.makeRotationY(this.train.rotation.y).multiply(mesh.matrix);
      for (let index = 0; index < points.length; index += 3) use(point.fromArray(points, index).applyMatrix4(placed));
    }
  }

  // Fills the canvas with the parts that are shown, cut through the main axis or leaning from it.
  frame(cut, lean) {
    const { train, camera, canvas, home } = this, box = new THREE.Box3(), center = new THREE.Vector3();
    train.rotation.y = (lean * Math.PI) / 2;
    const kept = (point) => (cut ? point.setY(Math.max(point.y, 0)) : point);
    this.eachPoint((point) => box.expandByPoint(kept(point)));
    if (!box.isEmpty()) box.getCenter(center);
    camera.aspect = canvas.clientWidth / canvas.clientHeight;
    const seen = new THREE.Matrix4().lookAt(home, new THREE.Vector3(), new THREE.Vector3(0, 0, 1)).invert(), slope = FILL * Math.tan((camera.fov * Math.PI) / 360);
    let distance = 1e-6; // from which the train would fill the view at its true size
    this.eachPoint((point) => {
      const { x, y, z } = kept(point).sub(center).applyMatrix4(seen);
      distance = Math.max(distance, z + Math.max(Math.abs(x) / camera.aspect, Math.abs(y)) / slope);
    });
    const scale = home.length() / distance;
    train.scale.setScalar(scale);
    train.position.copy(center).multiplyScalar(-scale);
    for (const ball of this.marks.children) ball.scale.setScalar(1 / scale);
    this.plane.constant = cut ? -train.position.y - CUT * scale : FAR;
    camera.updateProjectionMatrix();
    this.renderer.setSize(canvas.clientWidth * devicePixelRatio, canvas.clientHeight * devicePixelRatio, false);
    this.orbit.handleResize();
  }

  place(placed, apart, bare, cut) {
    const ends = [];
    for (const { mesh, counter, cap, away, shaft, location, gears, surface } of this.parts) {
      mesh.matrix.set(...multiply(move(...away.map((distance) => distance * apart)), multiply(placed.get(shaft), location)));
      Object.assign(mesh, { matrixWorldNeedsUpdate: true, visible: !bare || gears.length > 0 });
      const { center, radius } = mesh.geometry.boundingSphere;
      counter.visible = cap.visible = cut && mesh.visible && Math.abs(cap.position.copy(center).applyMatrix4(mesh.matrix).y) < radius;
      cap.position.y = CUT;
      if (cap.visible) addOutline(ends, surface, mesh.matrix, CUT);
    }
    this.outline.geometry.dispose();
    this.outline.geometry = new THREE.BufferGeometry().setAttribute("position", new THREE.Float32BufferAttribute(ends, 3));
  }

  draw(state, input, isPlaying) {
    if (!this.parts || !this.canvas.clientWidth) return;
    const apart = control("explode").valueAsNumber, bare = control("bare").checked, cut = control("cut").checked;
    const framing = [apart, bare, cut, this.canvas.clientWidth, this.canvas.clientHeight].join();
    const { top, bottom } = this.canvas.getBoundingClientRect();
    this.orbit.update();
    const view = [...this.camera.position, ...this.camera.quaternion].map((value) => value.toFixed(6)).join(), pose = `${state} ${input}`;
    const mayTurn = !this.canvas.closest(".stale") && !(isPlaying && this.isSlow && !this.isTilted);
    const isDue = view !== this.view || (pose !== this.pose && mayTurn && (!isPlaying || performance.now() > this.rested));
    if (this.isBusy() || (framing === this.framing && (!isDue || bottom < 0 || top > innerHeight))) return;
    this.place(placements(this.motion, state, input), apart, bare, cut);
    this.marks.visible = input === 0 && !apart;
    // A gearbox that is taken apart is long, and is better laid across the view.
    const isLong = !this.isTilted && !bare && this.parts.some((part) => !part.gears.length) && this.canvas.clientWidth > this.canvas.clientHeight;
    if (framing !== this.framing) this.frame(cut, isLong ? Math.min(2 * apart, 1) : 0);
    this.renderer.render(this.scene, this.camera);
    const context = this.renderer.getContext(), fence = this.isSlow && context.fenceSync(context.SYNC_GPU_COMMANDS_COMPLETE, 0);
    Object.assign(this, { framing, view, pose, fence, begun: performance.now() });
  }

  // Whether a slow machine is still drawing the last picture. It then rests for twice as long.
  isBusy() {
    const context = this.renderer.getContext(), now = performance.now();
    if (!this.fence) return false;
    if (context.getSyncParameter(this.fence, context.SYNC_STATUS) === context.UNSIGNALED) return true;
    context.deleteSync(this.fence);
    Object.assign(this, { fence: null, rested: now + 2 * (now - this.begun) });
    return false;
  }
}
