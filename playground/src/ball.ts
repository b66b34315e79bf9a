import { byId, colour } from "./dom.js";

const RADIUS = 12;

/** Draws the ball at the last of these heights, in metres, with the ones before it as a trail. */
export function drawBall(heights: readonly number[]): void {
  const canvas = byId<HTMLCanvasElement>("stage");
  const { clientWidth: width, clientHeight: height } = canvas;
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const pen = canvas.getContext("2d")!;
  pen.scale(devicePixelRatio, devicePixelRatio);

  const floor = height - 10;
  pen.fillStyle = colour("line");
  pen.fillRect(0, floor, width, 3);

  const scale = (floor - 2 * RADIUS) / heights.reduce((top, metres) => Math.max(top, metres), 2.1);
  pen.fillStyle = colour("accent");
  heights.forEach((metres, index) => {
    const age = heights.length - 1 - index;
    pen.globalAlpha = age === 0 ? 1 : 0.4 * (index / heights.length);
    pen.beginPath();
    pen.arc(width * 0.75 - age * 3, floor - RADIUS - metres * scale, age === 0 ? RADIUS : 2, 0, 2 * Math.PI);
    pen.fill();
  });
}
