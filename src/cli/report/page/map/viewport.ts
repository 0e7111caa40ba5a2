import type { Point } from './geometry.ts';

/** What is on the screen, in the picture's units. */
export interface View {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
  readonly unitsPerPixel: number;
}

const MOST_ZOOM = 256;
/** A press that moves further than this is a drag, and no click. */
const DRAG_PX = 4;
const PAN_KEYS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** Zooms a picture, and moves it by dragging or by the arrow keys. */
export class Viewport {
  private centre: Point;
  private zoom = 1;

  constructor(
    private readonly svg: SVGSVGElement,
    private readonly size: { readonly width: number; readonly height: number },
    private readonly onMove: (view: View) => void,
    private readonly onClick: (point: Point, view: View) => void,
  ) {
    this.centre = { x: size.width / 2, y: size.height / 2 };
    this.followPointer();
    svg.addEventListener('keydown', (event) => {
      const [right, down] = PAN_KEYS[event.key] ?? [];
      if (right === undefined) return;
      event.preventDefault();
      const step = size.width / this.zoom / 8;
      this.show({ x: this.centre.x + right * step, y: this.centre.y + down * step });
    });
    svg.addEventListener('dblclick', (event) => this.zoomBy(2, this.pointAt(event)));
    svg.addEventListener('wheel', (event) => {
      // A plain wheel scrolls the page. A pinch on a touchpad comes with Ctrl.
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.zoomBy(event.deltaY < 0 ? 1.2 : 1 / 1.2, this.pointAt(event));
    });
    new ResizeObserver(() => this.show()).observe(svg);
    this.show();
  }

  /** `fixed` stays where it is on the screen. */
  zoomBy(factor: number, fixed: Point = this.centre): void {
    if (this.zoom * factor <= 1) this.show({ x: this.size.width / 2, y: this.size.height / 2 }, 1);
    else {
      const kept = 1 / Math.min(factor, MOST_ZOOM / this.zoom);
      const { x, y } = this.centre;
      this.show({ x: fixed.x + (x - fixed.x) * kept, y: fixed.y + (y - fixed.y) * kept }, this.zoom / kept);
    }
  }

  show({ x, y }: Point = this.centre, zoom = this.zoom): void {
    const { width, height } = this.size;
    this.zoom = Math.min(MOST_ZOOM, Math.max(1, zoom));
    this.centre = { x: Math.min(width, Math.max(0, x)), y: Math.min(height, Math.max(0, y)) };
    const [across, down] = [width / this.zoom, height / this.zoom];
    this.svg.setAttribute('viewBox', `${this.centre.x - across / 2} ${this.centre.y - down / 2} ${across} ${down}`);
    // Until it is zoomed, a finger can scroll the page past it.
    this.svg.style.touchAction = this.zoom > 1 ? 'none' : 'pan-y';
    const view = this.view();
    if (Number.isFinite(view.unitsPerPixel)) this.onMove(view);
  }

  private view(): View {
    const { clientWidth, clientHeight } = this.svg;
    const unitsPerPixel = Math.max(this.size.width / clientWidth, this.size.height / clientHeight) / this.zoom;
    const [across, down] = [(clientWidth * unitsPerPixel) / 2, (clientHeight * unitsPerPixel) / 2];
    const { x, y } = this.centre;
    return { left: x - across, right: x + across, top: y - down, bottom: y + down, unitsPerPixel };
  }

  private pointAt({ clientX, clientY }: MouseEvent): Point {
    return new DOMPoint(clientX, clientY).matrixTransform(this.svg.getScreenCTM()?.inverse());
  }

  private followPointer(): void {
    let press: { event: PointerEvent; centre: Point; dragged: boolean } | null = null;
    this.svg.addEventListener('pointerdown', (event) => {
      if (event.button !== 0 || !event.isPrimary) return;
      press = { event, centre: this.centre, dragged: false };
      this.svg.setPointerCapture(event.pointerId);
    });
    this.svg.addEventListener('pointermove', ({ clientX, clientY, isPrimary }) => {
      if (!press || !isPrimary) return;
      const [dx, dy] = [clientX - press.event.clientX, clientY - press.event.clientY];
      press.dragged ||= Math.hypot(dx, dy) > DRAG_PX;
      const { unitsPerPixel } = this.view();
      if (press.dragged) this.show({ x: press.centre.x - dx * unitsPerPixel, y: press.centre.y - dy * unitsPerPixel });
    });
    this.svg.addEventListener('pointerup', (event) => {
      if (press && !press.dragged) this.onClick(this.pointAt(event), this.view());
    });
    this.svg.addEventListener('lostpointercapture', () => {
      press = null;
    });
  }
}
