"""Sections 6 to 9 of docs/algorithm.md, written from that document alone: slow, dense and in float64.

Short names are the document's symbols, and a number in brackets is one of its equations. Learned files,
channels that a given file lacks and --psf-as-given are left out. (24) is summed over every footprint, and
each group decides alone which channels need a missing band.
"""

from types import SimpleNamespace

import numpy as np
from numpy.linalg import inv, solve
from scipy.linalg import block_diag
from scipy.ndimage import median_filter

from airsmodis.correction import constants as const
from airsmodis.instrument.airs import CHANNELS, MODULES
from airsmodis.instrument.modis import BANDS, LAST_MIDWAVE_BAND, WINDOW_BAND
from airsmodis.instrument.planck import planck_slope

TERMS, POLY, COLUMN, ROW = 21, slice(1, 22), 22, 23  # the polynomial modes, and the two slopes of (2)
DEGREE = np.repeat([1, 2, 3, 4, 5, 6], [2, 3, 4, 5, 4, 3])
CENTROID_DEG = np.array([0.1690, 0.3021])
SPREAD = const.SHAPE_SPREAD / DEGREE
MODULE = np.concatenate([np.full(m.last - m.first + 1, i) for i, m in enumerate(MODULES)])
PLANE = np.array(BANDS) <= LAST_MIDWAVE_BAND
S_G = np.kron(  # (31)
    np.eye(2),
    const.SHIFT_COMMON_PIXELS**2
    + const.SHIFT_PLANE_PIXELS**2 * np.equal.outer(PLANE, PLANE)
    + const.SHIFT_BAND_PIXELS**2 * np.eye(len(BANDS)),
)


def correct(airs, *, projection, good, excluded, spikes, usable, noise_gain, given):
    """The corrected radiance and its standard uncertainty, both (scan, footprint, channel)."""
    radiance = airs.radiance.values.astype(float)
    flags = airs.channel_quality.values
    valid = (flags == flags.min(0))[:, None] & (np.abs(radiance) < 1000) & ~spikes  # section 5
    channels = np.flatnonzero(valid.any((0, 1)))  # the others have no likelihood
    y = np.where(valid, radiance, np.nan)[..., channels]
    groups = [Group(where, projection, excluded, y, noise_gain) for where in illuminations(airs, good)]

    a0 = np.eye(1, projection.shape[2]).repeat(CHANNELS, 0) if given is None else given.astype(float)
    equations = gauss_newton(groups, a0[channels])
    x, g, C = posterior(equations, channels, usable, given)
    a = changed(a0, x)

    uncertainty = np.full(radiance.shape, np.nan)
    for group in groups:
        for i in group.channels:
            c = channels[i]
            nen, wavenumber = float(airs.nen[c]), float(airs.wavenumber[c])
            change, u = group.correction(i, a[c], a[usable].mean(0) - a[c], g, C[i], nen, wavenumber)
            radiance[group.where, c] += change
            uncertainty[group.where, c] = u
    return radiance, np.where(np.isnan(radiance), np.nan, uncertainty)


def changed(a0, x):
    """The coefficients of (3): those of the prior, plus the change."""
    a = a0.copy()
    a[:, POLY] += x
    return a


def illuminations(airs, good):
    """The groups, as masks of (scan, footprint)."""
    sun, satellite = np.radians(airs.solar_zenith.values), np.radians(airs.satellite_zenith.values)
    azimuth = np.radians(airs.solar_azimuth.values - airs.satellite_azimuth.values)
    cosine = np.cos(sun) * np.cos(satellite) - np.sin(sun) * np.sin(satellite) * np.cos(azimuth)  # (13)
    day, water = airs.solar_zenith.values < 90, 1 - airs.land_fraction.values >= const.GLINT_WATER_SHARE
    glint = day & water & (cosine > np.cos(np.radians(const.GLINT_ANGLE_DEG)))
    groups, waiting = [], np.zeros_like(good)
    for kind in (glint, day & ~glint, ~day):
        waiting = waiting | (kind & good)
        if waiting.sum() >= const.MIN_GROUP:
            groups, waiting = [*groups, waiting], np.zeros_like(good)
    return [*groups[:-1], groups[-1] | waiting] if groups else [waiting]


class Group:
    """The footprints of one kind of illumination. `G` covers them all, and `Gt` (G tilde) the fitted ones."""

    def __init__(self, where, projection, excluded, y, noise_gain):
        G = projection[where].astype(float)
        self.where, self.gain = where, np.diag(noise_gain).astype(float)
        self.bands = np.isnan(G).any(1).mean(0) <= const.MAX_BAND_GAPS
        G = G[..., self.bands]
        has = np.isfinite(G).all(1)
        fitted = has.all(1) & ~excluded[where]

        tile = (np.argwhere(where) // [const.TILE_SCANS, const.TILE_FOOTPRINTS])[fitted]
        in_tile = (tile[:, None] == np.unique(tile, axis=0)).all(2).astype(float)  # (footprint, tile)
        self.d, self.B = in_tile.shape[0] - in_tile.shape[1], G.shape[2]
        Gt = G[fitted] - np.tensordot(in_tile @ np.linalg.pinv(in_tile), G[fitted], 1)
        scale = np.sqrt(np.mean(Gt[:, 0] ** 2, 0))
        self.G, self.Gt = G, Gt = G / scale, Gt / scale

        Sigma = np.corrcoef(Gt[:, 0].T)
        for n in np.flatnonzero(~has.all(1)):
            G[n] = G[n][:, has[n]] @ solve(Sigma[np.ix_(has[n], has[n])], Sigma[has[n]])  # (14)

        power = np.sum(G[fitted, POLY] ** 2, 1)
        self.chi = np.mean(power / power.mean(0), 1)  # (15)
        quiet = np.argsort(self.chi)[: max(int(const.QUIET_SHARE * fitted.sum()), const.MIN_FREEDOM)]
        fine = (G[fitted][quiet, 6:22] / np.sqrt(self.gain[6:22, None])).reshape(-1, self.B)
        self.N = np.diag(1 / np.diag(inv(fine.T @ fine / len(fine))))  # (16)
        self.W = np.einsum("nkb,nkc->bc", Gt[:, POLY], Gt[:, POLY])
        Xi = np.einsum("nkb,nlb->kl", Gt[:, POLY], Gt[:, POLY])
        values, vectors = np.linalg.eigh(Xi)
        powers = (values / values.max() + 1e-6) ** -const.DETAIL_EXPONENT
        self.Psi = vectors @ np.diag(powers) @ vectors.T  # (45)

        self.channels = {}  # those that are fitted, with the parts of (20)
        for c, values in enumerate(y[where][fitted].T):
            valid = np.isfinite(values)
            phi = valid.mean()
            if phi >= const.MIN_COVERAGE and phi * self.d >= const.MIN_FREEDOM:
                regressors = np.hstack([Gt[:, 0], in_tile])
                fit = np.linalg.lstsq(regressors[valid], values[valid], rcond=None)[0]
                y0, r0 = Gt[:, 0] @ fit[: self.B], np.where(valid, values - regressors @ fit, 0)
                self.channels[c] = SimpleNamespace(valid=valid, phi=phi, y0=y0, r0=r0)

    def scene(self, c, a, g):
        """The scene of one channel, for its coefficients `a` and the shifts `g`."""
        d, N, W, data = self.d, self.N, self.W, self.channels[c]
        column, row = g.reshape(2, -1)[:, self.bands]
        Gt = self.Gt.copy()
        Gt[:, 0] += column * Gt[:, COLUMN] + row * Gt[:, ROW]  # (17)
        Z = np.einsum("m,nmb->nb", a, Gt)  # (18)
        y, yy = data.y0 + data.r0 / data.phi, np.sum(data.y0**2 + data.r0**2 / data.phi)  # (20)
        Lambda = Z.T @ Z + d * (const.NOISE_RIDGE * self.gain[0] * N + 1e-6 * np.eye(self.B))  # (19)
        beta = solve(Lambda, Z.T @ y)
        fit = Z @ beta
        least = (1 - data.phi) * np.sum(data.r0**2) / data.phi
        variance = max(yy - 2 * y @ fit + fit @ fit, least) / (d - self.B)

        W0, window = Gt[:, 0].T @ Gt[:, 0], np.array(BANDS)[self.bands] == WINDOW_BAND
        xi, xi31 = ((b @ W0 @ b) / (b @ W @ b) for b in (beta, window))
        measured = d * self.gain[POLY].sum() * (beta @ N @ beta) / (beta @ W @ beta)
        nu = np.clip(max(measured, 1 - const.MAX_ROUGHNESS * xi / xi31), 0, 1)  # (21)
        return SimpleNamespace(Z=Z, Lambda=Lambda, beta=beta, y=y, yy=yy, fit=fit, variance=variance, nu=nu)

    def add_equations(self, total, a, x, g):
        """Add this group's normal equations, linearised about (x, g), to the totals."""
        residuals, betas, traces = [], [], []
        for c, data in self.channels.items():
            s = self.scene(c, a[c], g)
            omega = data.phi / (s.variance * (1 + (s.nu / const.HALF_WEIGHT_NOISE_SHARE) ** 2))  # (22)
            U, V = self.Gt[:, POLY] @ s.beta, np.zeros((len(s.y), g.size))
            V[:, np.tile(self.bands, 2)] = np.hstack([self.Gt[:, COLUMN] * s.beta, self.Gt[:, ROW] * s.beta])
            PiU, PiV = (each - s.Z @ solve(s.Lambda, s.Z.T @ each) for each in (U, V))
            Ic, Kc, Hc, r = omega * U.T @ PiU, omega * U.T @ PiV, omega * V.T @ PiV, s.y - s.fit  # (23)
            total.I[c] += Ic
            total.K[c] += Kc
            total.H += Hc
            total.j[c] += omega * U.T @ r + Ic @ x[c] + Kc @ g
            total.jg += omega * V.T @ r + Kc.T @ x[c] + Hc @ g
            residuals.append(np.where(data.valid, data.y0 + data.r0 - s.fit, 0) / np.sqrt(s.variance))
            betas.append(s.beta / np.sqrt(s.beta @ self.W @ s.beta))
            traces.append(np.trace(Ic))
        r, beta, fitted = np.array(residuals), np.array(betas), list(self.channels)
        Q = (r * self.chi) @ r.T / self.chi.sum() * (beta @ self.W @ beta.T)  # (24)
        total.Q[np.ix_(fitted, fitted)] += Q * np.sqrt(np.outer(traces, traces))
        total.d += self.d

    def correction(self, c, a, delta, g, C, nen, wavenumber):
        """Section 9: the change to one channel's radiance in each footprint, and its uncertainty."""
        s = self.scene(c, a, g)
        Y, Yt = self.G @ s.beta, self.Gt @ s.beta  # (17) would change mode 0 alone, where delta is 0
        S = Yt.T @ Yt / self.d  # (40)
        P, A = delta @ S @ delta, (S @ delta)[POLY]
        X, signal = max(s.variance - nen**2, 0), max(s.yy / self.d - s.variance, 1e-30)
        iota = X / (X + signal)  # (41)

        best = 1 - s.nu - self.B * s.variance / (self.d * signal)  # (42), in which Δ is Δ*
        pessimistic = best - np.sqrt(const.HARM_SIGMAS**2 * (A @ C @ A) / P**2 + iota)
        tolerance = const.HARM_TOLERANCE_K * planck_slope(wavenumber, 220) / np.sqrt(P)
        w = np.clip(min(best, 2 * max(pessimistic, 0) + tolerance), 0, 1)
        if not self.bands.all() and iota > const.MAX_UNEXPLAINED:
            w = 0

        psf_error = np.trace(S[POLY, POLY] @ C)
        unresolved = const.RESOLUTION_SHARE**2 * (P + psf_error)
        M = psf_error + (1 - w) ** 2 * P + w**2 * s.nu * P + unresolved  # (44)
        chi = np.sum(Y[:, POLY] @ self.Psi * Y[:, POLY], 1) / np.trace(self.Psi @ S[POLY, POLY])  # (45)
        floor = const.ERROR_FLOOR_K * planck_slope(wavenumber, 250)
        return w * Y @ delta, np.sqrt(M * chi + floor**2)  # (43) and (46)


def gauss_newton(groups, a0):
    """Section 7: the normal equations at the last point of linearisation."""
    n, shifts = len(a0), len(S_G)
    shapes = {"I": (n, TERMS, TERMS), "K": (n, TERMS, shifts), "H": S_G.shape, "j": (n, TERMS), "jg": shifts}
    precision = block_diag(np.diag(np.tile(SPREAD**-2, n)), inv(S_G))
    fitted = len({c for group in groups for c in group.channels})
    point = np.zeros(n * TERMS + shifts)
    for _ in range(const.MAX_ITERATIONS):
        x, g = point[:-shifts].reshape(n, TERMS), point[-shifts:]
        total = SimpleNamespace(Q=np.zeros((n, n)), d=0, **{key: np.zeros(s) for key, s in shapes.items()})
        for group in groups:
            group.add_equations(total, changed(a0, x), x, g)
        K = np.vstack(total.K)
        information = np.block([[block_diag(*total.I), K], [K.T, total.H]])  # (25)
        step = solve(information + precision, np.append(total.j, total.jg)) - point  # (26)
        alone = solve(total.I + np.diag(SPREAD**-2), (total.j - total.K @ g)[..., None])[..., 0] - x
        mean = step @ information @ step / (total.d * fitted)  # (27)
        largest = np.einsum("ck,ckl,cl->c", alone, total.I, alone).max() / total.d
        if mean < const.GAUSS_NEWTON_TOLERANCE and largest < const.CHANNEL_TOLERANCE:
            break
        point = point + step
    return total


def knots(size):
    """A module's linear interpolation from knots to channels, and the knots' correlation (30)."""
    at = np.linspace(0, size - 1, round(size / const.KNOT_CHANNELS) + 1)
    interpolation = np.transpose([np.interp(np.arange(size), at, unit) for unit in np.eye(at.size)])
    return interpolation, np.exp(-np.abs(at[:, None] - at) / const.CORRELATION_CHANNELS)


def unusual(given):
    """The factors o of (29), for given PSFs that are unlike their neighbours."""
    tilt = given[:, 1:3].astype(float)
    distance = np.linalg.norm(tilt - median_filter(tilt, (7, 1), mode="mirror"), axis=1)
    usual = max(const.UNUSUAL_TILT * np.median(distance), const.MIN_UNUSUAL_TILT)
    return np.maximum(distance / usual, 1) ** 2


def correlated_error(eq, module):
    """The covariance of E between all channels and terms (32), and the design effect (34)."""
    t = np.trace(eq.I, axis1=1, axis2=2)
    between, D = np.zeros(eq.Q.shape), 1
    for each in np.unique(module[t > 0]):
        c = np.flatnonzero((module == each) & (t > 0))
        mu, pi = np.linalg.eigh(eq.Q[np.ix_(c, c)] / np.sqrt(np.outer(t[c], t[c])))  # in ascending order
        mu, pi = mu[-const.ERROR_PATTERNS :], pi[:, -const.ERROR_PATTERNS :]
        epsilon = (1 + eq.d / const.SYSTEMATIC_FREEDOM) * np.maximum(mu - 1, 0)
        patterns = pi * np.sqrt(epsilon / t[c, None])
        between[np.ix_(c, c)] = patterns @ patterns.T
        D += const.MODULE_CORRELATION * epsilon[-1]
    return np.kron(between, inv(eq.I.sum(0) / t.sum())), D


def posterior(eq, channels, usable, given):
    """Section 8: x for all 2378 channels, the shifts, and C for the channels that hold data.

    It solves (33) in the form that follows it in the document, with one dense matrix over those channels.
    """
    n, module = len(channels), MODULE[channels]
    interpolations, Omegas = zip(*(knots(m.last - m.first + 1) for m in MODULES), strict=True)
    smooth = block_diag(*(T @ Omega @ T.T for T, Omega in zip(interpolations, Omegas, strict=True)))
    if given is None:
        common, o = np.append(const.MEAN_CENTROID_DEG / CENTROID_DEG, SPREAD[2:]) ** 2, np.ones(CHANNELS)
    else:
        common, o = np.full(TERMS, const.COMMON_SPREAD**2), unusual(given)
    E, D = correlated_error(eq, module)
    information, K, j = block_diag(*eq.I), np.vstack(eq.K), eq.j.ravel()
    tau0 = SPREAD**2 / 2
    tau_ind, tau_smooth, theta = tau0, tau0, np.ones(CHANNELS)

    def prior(left, right, common):
        """(28): the covariance of `left @ x` with `right @ x`. Each row weights the 2378 channels."""
        return (
            np.kron(np.outer(left.sum(1), right.sum(1)), np.diag(common))
            + np.kron(left @ smooth @ right.T, np.diag(tau_smooth))
            + np.kron(left * theta * o @ right.T, np.diag(tau_ind))
        )

    measured, before = np.eye(CHANNELS)[channels], 0
    for passes in range(1, const.MAX_ITERATIONS + 1):
        Sigma = prior(measured, measured, common) + E
        system = np.eye(n * TERMS) + np.vstack(eq.I @ Sigma.reshape(n, TERMS, -1))  # 1 + I Σ
        solved = solve(system, np.column_stack([j, K]))
        alpha0, alpha_g = solved[:, 0], solved[:, 1:]  # alpha = alpha0 - alpha_g @ g
        Cg = inv((eq.H - K.T @ Sigma @ alpha_g) / D + inv(S_G))  # (34)
        g = Cg @ (eq.jg - K.T @ Sigma @ alpha0) / D
        alpha = (alpha0 - alpha_g @ g).reshape(n, TERMS)
        f = np.outer(theta * o, tau_ind)  # (28)
        x_ind = f * (measured.T @ alpha)
        x = common * alpha.sum(0) + tau_smooth * (smooth[:, channels] @ alpha) + x_ind
        step = (x - before)[channels]
        change = np.einsum("ck,ckl,cl->c", step, eq.I, step)[usable[channels]].sum() / usable.sum()
        if (passes > 1 and change < const.POSTERIOR_TOLERANCE) or passes == const.MAX_ITERATIONS:
            break
        before = x

        # With the common part held fixed, the modules are independent.
        Theta_ind, Upsilon_ind = x_ind**2 / o[:, None], np.zeros_like(f)  # (35)
        Theta_smooth, Upsilon_smooth = np.zeros(TERMS), np.zeros(TERMS)
        for m in np.unique(module):
            c, rows = channels[module == m], np.repeat(module == m, TERMS)
            block, Omega = np.ix_(rows, rows), Omegas[m]
            Sigma_m = Sigma[block] - np.kron(np.ones((c.size, c.size)), np.diag(common))
            A = solve(np.eye(rows.sum()) + information[block] @ Sigma_m, information[block])
            A = A.reshape(c.size, TERMS, c.size, TERMS)
            v_hat = f[c] - f[c] ** 2 * np.einsum("ckck->ck", A)
            Upsilon_ind[c] = np.maximum(1 - v_hat / f[c], 0)
            for k, tau in enumerate(tau_smooth):
                X = tau * Omega @ interpolations[m][c - (MODULES[m].first - 1)].T
                z, Cz = X @ alpha[module == m, k], tau * Omega - X @ A[:, k, :, k] @ X.T
                Theta_smooth[k] += z @ solve(Omega, z)
                Upsilon_smooth[k] += len(z) - np.trace(solve(Omega, Cz)) / tau
        nu_t = const.STUDENT_T_FREEDOM
        theta = (nu_t + np.sum(Theta_ind / tau_ind, 1)) / (nu_t + Upsilon_ind.sum(1))  # (36)
        tau_ind = variances((Theta_ind / theta[:, None])[usable].sum(0), Upsilon_ind[usable].sum(0), tau0)
        tau_smooth = variances(Theta_smooth, Upsilon_smooth, tau0)

    from_mean = measured - usable / usable.sum()
    X = prior(from_mean, measured, common)
    F = -X @ alpha_g
    C = prior(from_mean, from_mean, common) - X @ solve(system, information @ X.T) + F @ Cg @ F.T  # (38)
    return x, g, np.einsum("ckcl->ckl", C.reshape(n, TERMS, n, TERMS))


def variances(Theta, Upsilon, tau0):
    """The new variances of one part of the prior (37)."""
    h = const.HYPERPRIOR_WEIGHT
    mean = (np.sum(Theta / tau0) + h) / (Upsilon.sum() + h)
    return (Theta + h * mean * tau0) / (Upsilon + h)
