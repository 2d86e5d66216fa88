// First-order exchange between mobile and immobile water: θ c′ = D (c_im − c) = −θ_im c_im′.

/** The rate at which c − c_im decays. */
export function exchangeRate(transfer: number, mobile: number, immobile: number): number {
  return transfer * (1 / mobile + 1 / immobile);
}

/** The concentration that both tend to. */
export function mixed(mobile: number, c: number, immobile: number, cImmobile: number): number {
  return (mobile * c + immobile * cImmobile) / (mobile + immobile);
}
