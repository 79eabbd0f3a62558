// Spheres and rods as plotly mesh3d traces, in the necklace's own units, so they stay to scale under zoom.
"use strict";

const Meshes = (() => {
  const ROD_SIDES = 14;
  const LIGHTING = { ambient: 0.42, diffuse: 0.68, specular: 0.35, roughness: 0.35, fresnel: 0.1,
                     vertexnormalsepsilon: 0, facenormalsepsilon: 0 };
  // Far off, above the reader's left shoulder. Plotly takes it in clip space, where z points away from
  // the reader and one unit of z is 500 of x or y.
  const LIGHT_POSITION = { x: -3e4, y: 5e4, z: -200 };

  const minus = (a, b) => a.map((value, axis) => value - b[axis]);
  const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
  const unit = (a) => a.map((value) => value / Math.hypot(...a));

  // An octahedron whose faces are quartered `level` times, with the new corners pushed out to radius 1.
  function unitSphere(level) {
    const corners = [[1, 0, 0], [0, 1, 0], [-1, 0, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]];
    let faces = [0, 1, 2, 3].flatMap((a) => [[a, (a + 1) % 4, 4], [(a + 1) % 4, a, 5]]);
    const middles = new Map();
    function middle(a, b) {
      const key = a < b ? `${a} ${b}` : `${b} ${a}`;
      if (!middles.has(key)) {
        middles.set(key, corners.push(unit(corners[a].map((value, axis) => value + corners[b][axis]))) - 1);
      }
      return middles.get(key);
    }
    for (let round = 0; round < level; round++) {
      faces = faces.flatMap(([a, b, c]) => {
        const ab = middle(a, b), bc = middle(b, c), ca = middle(c, a);
        return [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]];
      });
    }
    return { corners, faces };
  }

  function emptyMesh(name) {
    return { type: "mesh3d", name, x: [], y: [], z: [], i: [], j: [], k: [], vertexcolor: [], text: [],
             hoverinfo: "none", lighting: LIGHTING, lightposition: LIGHT_POSITION };
  }

  function addSolid(mesh, corners, faces, colour, label) {
    const first = mesh.x.length;
    for (const [x, y, z] of corners) {
      mesh.x.push(x); mesh.y.push(y); mesh.z.push(z);
      mesh.vertexcolor.push(colour); mesh.text.push(label);
    }
    for (const [i, j, k] of faces) {
      mesh.i.push(first + i); mesh.j.push(first + j); mesh.k.push(first + k);
    }
  }

  // Each ball is {centre, radius, colour, label}.
  function spheres(name, balls, level) {
    const mesh = emptyMesh(name), { corners, faces } = unitSphere(level);
    for (const { centre, radius, colour, label } of balls) {
      const placed = corners.map((corner) => corner.map((value, axis) => centre[axis] + radius * value));
      addSolid(mesh, placed, faces, colour, label);
    }
    return { ...mesh, hoverinfo: "text" };
  }

  // Each rod is {from, to, colour, size}, and is `size` times `radius` thick. Its ends are left open, as they lie inside spheres.
  function rods(name, list, radius) {
    const mesh = emptyMesh(name), faces = [];
    for (let side = 0; side < ROD_SIDES; side++) {
      const here = 2 * side, next = 2 * ((side + 1) % ROD_SIDES);
      faces.push([here, next, here + 1], [next, next + 1, here + 1]);
    }
    for (const { from, to, colour, size } of list) {
      if (Math.hypot(...minus(to, from)) === 0) continue;
      const along = unit(minus(to, from));
      const u = unit(cross(along, Math.abs(along[0]) < 0.8 ? [1, 0, 0] : [0, 1, 0])), v = cross(along, u);
      const corners = [];
      for (let side = 0; side < ROD_SIDES; side++) {
        const turn = (2 * Math.PI * side) / ROD_SIDES;
        const out = u.map((value, axis) => size * radius * (value * Math.cos(turn) + v[axis] * Math.sin(turn)));
        corners.push(minus(from, out), minus(to, out));
      }
      addSolid(mesh, corners, faces, colour, "");
    }
    return mesh;
  }

  // Each wire is a list of points. A null lifts the pen.
  function wires(name, list, colour) {
    const along = (axis) => list.flatMap((wire) => [...wire.map((point) => point[axis]), null]);
    return { type: "scatter3d", mode: "lines", name, x: along(0), y: along(1), z: along(2),
             line: { color: colour, width: 3 }, hoverinfo: "skip" };
  }

  return { spheres, rods, wires };
})();
