// The viewer's state and controls. Words from the data reach the page only through textContent.
"use strict";

function startViewer(data) {
  const STYLES = ["space-filling", "ball-and-stick"];
  const CONTACT_COLOUR = "#4a515c", PAIR_RADIUS = 0.045;
  const SEE_THROUGH = 0.2; // full spheres hide their contacts unless they are this faint
  const ZOOM_STEP = 1.25, MIN_ZOOM = 0.3, MAX_ZOOM = 12;
  const CAMERA_DISTANCE = 30; // outside the necklace at the greatest zoom
  const PLAY_MILLISECONDS = 8000, MIN_PAUSE = 30, MAX_PAUSE = 400;
  const TRIANGLE_BUDGET = 130000;

  const element = (id) => document.getElementById(id);
  const scene = element("necklace"), last = data.frames.length - 1;
  const wired = (frame) => (frame.container?.wires ?? []).flat().map((centre) => ({ centre, radius: 0 }));
  const reach = data.frames.flatMap((frame) => [...Parts.balls(frame, data.radii, true), ...wired(frame)]).reduce(
    (most, ball) => Math.max(most, Math.hypot(...ball.centre) + ball.radius), 0);
  const state = { style: data.style, contacts: false, frame: last, zoom: 1, timer: null, moving: false };

  // Spheres are coarser while the path moves, and in a long chain.
  function detail(count, full) {
    let level = (full ? 4 : 3) - (state.moving ? 1 : 0);
    while (level > 1 && count * 8 * 4 ** level > TRIANGLE_BUDGET) level--;
    return level;
  }

  function traces(frame) {
    const full = state.style === "space-filling";
    const balls = Parts.balls(frame, data.radii, full), bonds = Parts.bonds(frame);
    const joining = (pairs, colour) => pairs.map(([i, j]) => Parts.rod(frame, i, j, colour));
    const joints = balls.map((ball) => ({ ...ball, radius: ball.size * data.radii.ball }));
    const faint = full && state.contacts, open = faint || !full;
    return [
      { ...Meshes.spheres("spheres", balls, detail(balls.length, full)), opacity: faint ? SEE_THROUGH : 1 },
      { ...Meshes.spheres("joints", faint ? joints : [], 2), hoverinfo: "none" },
      Meshes.rods("bonds", open || frame.apart ? bonds : [], data.radii.stick),
      Meshes.rods("contacts", state.contacts ? joining(frame.contacts, CONTACT_COLOUR) : [], PAIR_RADIUS),
      Meshes.rods("overlaps", open ? joining(frame.overlaps, data.alarm) : [], 1.5 * PAIR_RADIUS),
      Meshes.wires("container", frame.container?.wires ?? [], frame.container?.colour),
    ].filter((trace) => trace.x.length);
  }

  // Plotly's parallel projection shows two units from top to bottom, and zooms by scaling the axes' box.
  function box() {
    const side = 1.96 * state.zoom * Math.min(1, scene.clientWidth / scene.clientHeight);
    return { x: side, y: side, z: side };
  }

  const homeCamera = () => ({
    eye: { x: 0, y: 0, z: CAMERA_DISTANCE }, up: { x: 0, y: 1, z: 0 }, center: { x: 0, y: 0, z: 0 },
    projection: { type: "orthographic" },
  });

  function layout() {
    const axis = () => ({ visible: false, showspikes: false, range: [-reach, reach] });
    return {
      margin: { l: 0, r: 0, t: 0, b: 0 }, showlegend: false, uirevision: "kept",
      width: scene.clientWidth, height: scene.clientHeight,
      hoverlabel: { bgcolor: "#1d2430", font: { color: "#fff" } },
      scene: { xaxis: axis(), yaxis: axis(), zaxis: axis(), aspectmode: "manual", aspectratio: box(),
               dragmode: "orbit", camera: scene.layout ? scene.layout.scene.camera : homeCamera() },
    };
  }

  function describe(frame) {
    for (const [id, words] of Object.entries(frame.words)) element(id).textContent = words;
    element("faults").textContent = frame.faults;
    element("verdict-label").textContent = state.frame === last ? "Verdict" : "Last frame";
    element("contacts").textContent = `Contacts (${frame.contacts.length})`;
    element("contacts").setAttribute("aria-pressed", state.contacts);
    for (const style of STYLES) element(style).setAttribute("aria-pressed", style === state.style);
    element("frame").value = state.frame;
    element("position").textContent = `${state.frame + 1} / ${last + 1}`;
    element("play").textContent = state.timer === null ? "Play" : "Pause";
  }

  function show(change) {
    Object.assign(state, change);
    const frame = data.frames[state.frame];
    describe(frame);
    return Plotly.react(scene, traces(frame), layout(), { displayModeBar: false, scrollZoom: false });
  }

  function zoomTo(zoom, more) {
    state.zoom = Math.min(MAX_ZOOM, Math.max(MIN_ZOOM, zoom));
    Plotly.relayout(scene, { "scene.aspectratio": box(), ...more });
  }

  function stop(change) {
    clearTimeout(state.timer);
    show({ timer: null, moving: false, ...change });
  }

  function playFrom(frame) {
    if (frame >= last) return stop({ frame: last });
    const pause = Math.min(MAX_PAUSE, Math.max(MIN_PAUSE, PLAY_MILLISECONDS / last));
    show({ frame, moving: true, timer: setTimeout(() => playFrom(frame + 1), pause) });
  }

  // Plotly has no pinch in 3D, so both pinch and wheel are caught on their way down to its canvas.
  function listenForZoom() {
    const early = { capture: true, passive: false };
    const spread = ([a, b]) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
    let zoomPerPixel = 0;
    scene.addEventListener("wheel", (event) => {
      event.preventDefault();
      event.stopPropagation();
      const notches = event.deltaMode ? Math.sign(event.deltaY) : event.deltaY / 100;
      zoomTo(state.zoom * ZOOM_STEP ** (-notches / 2));
    }, early);
    for (const kind of ["touchstart", "touchmove"]) {
      scene.addEventListener(kind, (event) => {
        if (event.touches.length !== 2) return;
        event.preventDefault();
        event.stopPropagation();
        if (kind === "touchstart") zoomPerPixel = state.zoom / Math.max(1, spread(event.touches));
        else zoomTo(zoomPerPixel * spread(event.touches));
      }, early);
    }
  }

  function listen() {
    for (const style of STYLES) element(style).onclick = () => show({ style });
    element("contacts").onclick = () => show({ contacts: !state.contacts });
    element("zoom-in").onclick = () => zoomTo(state.zoom * ZOOM_STEP);
    element("zoom-out").onclick = () => zoomTo(state.zoom / ZOOM_STEP);
    element("reset").onclick = () => zoomTo(1, { "scene.camera": homeCamera() });
    element("play").onclick = () => (
      state.timer === null ? playFrom(state.frame === last ? 0 : state.frame) : stop());
    element("frame").oninput = (event) => stop({ frame: Number(event.target.value), moving: true });
    element("frame").onchange = () => stop();
    window.addEventListener("resize", () => (
      zoomTo(state.zoom, { width: scene.clientWidth, height: scene.clientHeight })));
    listenForZoom();
  }

  element("faults").textContent = data.frames[last].faults;
  if (!document.createElement("canvas").getContext("webgl")) return; // the still picture stays
  element("frame").max = last;
  element("path").hidden = last === 0;
  document.querySelector("footer").hidden = false;
  show().then(() => {
    element("still").hidden = true;
    listen();
  });
}
