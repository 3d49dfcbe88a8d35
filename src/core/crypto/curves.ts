// Apart from the arithmetic, so that panels and the command line's help can name the curves.

export const CURVES = ['ed25519', 'p256', 'p384', 'secp256k1'] as const;

export type Curve = (typeof CURVES)[number];

export const CURVE_LABELS: Record<Curve, string> = {
  ed25519: 'Ed25519',
  p256: 'P-256',
  p384: 'P-384',
  secp256k1: 'secp256k1',
};
