/** The part of libtess that is used. The package brings no types. */
declare module 'libtess' {
  class GluTesselator {
    gluTessNormal(x: number, y: number, z: number): void;
    gluTessProperty(property: number, value: number): void;
    gluTessCallback(event: number, callback: (...values: never[]) => unknown): void;
    gluTessBeginPolygon(data: null): void;
    gluTessBeginContour(): void;
    gluTessVertex(coordinates: readonly number[], data: unknown): void;
    gluTessEndContour(): void;
    gluTessEndPolygon(): void;
  }

  const libtess: {
    GluTesselator: typeof GluTesselator;
    gluEnum: Record<`GLU_TESS_${'WINDING_RULE' | 'VERTEX' | 'COMBINE' | 'ERROR'}`, number>;
    windingRule: Record<'GLU_TESS_WINDING_ODD', number>;
  };
  export default libtess;
}
