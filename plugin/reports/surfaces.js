"use strict";
// What is drawn of a closed surface of triangles: its shading, its sharp edges and a cut's outline.
const SHARP = Math.cos((28 * Math.PI) / 180); // faces that meet at a larger angle have an edge
const next = (corner) => (corner % 3 === 2 ? corner - 2 : corner + 1);

// Each face's unit normal, and its angle at each corner.
function facets(points, faces) {
  const normals = new Float32Array(faces.length), angles = new Float32Array(faces.length);
  const [a, b, c, u, v] = Array.from({ length: 5 }, () => new THREE.Vector3());
  for (let first = 0; first < faces.length; first += 3) {
    a.fromArray(points, 3 * faces[first]);
    b.fromArray(points, 3 * faces[first + 1]);
    c.fromArray(points, 3 * faces[first + 2]);
    angles[first] = u.subVectors(b, a).angleTo(v.subVectors(c, a));
    angles[first + 1] = u.angleTo(b.sub(c));
    angles[first + 2] = Math.PI - angles[first] - angles[first + 1];
    u.cross(v).normalize().toArray(normals, first);
  }
  return { normals, angles };
}

// Shading that is smooth up to each sharp edge, and the lines of those edges.
function surfaceOf(points, faces) {
  const { normals, angles } = facets(points, faces);
  // The corners at each point, as a linked list.
  const last = new Int32Array(points.length / 3).fill(-1), before = new Int32Array(faces.length);
  faces.forEach((point, corner) => {
    before[corner] = last[point];
    last[point] = corner;
  });
  const positions = new Float32Array(3 * faces.length), shading = new Float32Array(3 * faces.length), lines = [];
  for (let corner = 0; corner < faces.length; corner++) {
    const own = corner - (corner % 3), start = faces[corner], end = faces[next(corner)];
    for (let other = last[start]; other >= 0; other = before[other]) {
      const face = other - (other % 3);
      const agreement = normals[own] * normals[face] + normals[own + 1] * normals[face + 1] + normals[own + 2] * normals[face + 2];
      if (agreement > SHARP) for (let axis = 0; axis < 3; axis++) shading[3 * corner + axis] += angles[other] * normals[face + axis];
      else if (start < end && faces[next(next(other))] === end) lines.push(start, end);
    }
    for (let axis = 0; axis < 3; axis++) positions[3 * corner + axis] = points[3 * start + axis];
  }
  const attribute = (values) => new THREE.BufferAttribute(values, 3);
  const shape = new THREE.BufferGeometry().setAttribute("position", attribute(positions)).setAttribute("normal", attribute(shading));
  shape.computeBoundingSphere();
  return { points, faces, shape, edges: new THREE.BufferGeometry().setAttribute("position", attribute(points)).setIndex(lines) };
}

// Adds to `ends` the lines in which the plane y = `level` cuts a surface that `matrix` places.
function addOutline(ends, { points, faces }, matrix, level) {
  const m = matrix.elements, heights = new Float32Array(points.length / 3), [from, to] = [new THREE.Vector3(), new THREE.Vector3()];
  for (let point = 0; point < heights.length; point++) heights[point] = m[1] * points[3 * point] + m[5] * points[3 * point + 1] + m[9] * points[3 * point + 2] + m[13] - level;
  for (let corner = 0; corner < faces.length; corner++) {
    const start = faces[corner], end = faces[next(corner)];
    if (heights[start] > 0 === heights[end] > 0) continue;
    from.fromArray(points, 3 * start).lerp(to.fromArray(points, 3 * end), heights[start] / (heights[start] - heights[end])).applyMatrix4(matrix);
    ends.push(from.x, from.y, from.z);
  }
}
