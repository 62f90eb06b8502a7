import json

import numpy as np
import pytest

from regressions.layers import FOLDS, Layers


def exact(x):
    u, v, w = (2 * x - 1).T
    return u * np.sin(2 * v) + 0.3 * u * u * w


@pytest.fixture(scope="module")
def samples():
    x = np.random.default_rng(1).random((3000, 3))
    return x, exact(x), np.arange(len(x)) // 10


@pytest.fixture(scope="module")
def network(samples):
    return Layers.fit(*samples, np.ones(3), gated=1, widths=(16, 16), steps=1500, members=FOLDS)


def test_it_finds_a_smooth_function_and_is_zero_where_it_is_gated(network):
    x = np.random.default_rng(2).random((500, 3))
    assert np.std(network(x) - exact(x)) < 0.04 * np.std(exact(x))
    x[:, 0] = 0.5
    assert not network(x).any()


@pytest.mark.slow
def test_cross_validation_uses_no_member_that_saw_the_run(samples):
    x = samples[0]
    noise = np.random.default_rng(3).normal(size=60)
    x, runs = x[:60], np.arange(60)
    fit = Layers.fit(x, noise, runs, np.full(3, 4.0), gated=0, widths=(32, 32), steps=1000, members=FOLDS)
    assert np.std(fit(x) - noise) < 0.5 < 0.9 < np.std(fit.cross_validate(x, noise, runs) - noise)


def test_it_is_stored_with_its_last_axis_fixed(network):
    stored = Layers.from_data(json.loads(json.dumps(network.shifted(2).with_last_axis_at(0.8).to_data())))
    x = np.random.default_rng(4).random((50, 2))
    assert stored(x) == pytest.approx(network(np.column_stack([x, np.full(50, 0.8)])) + 2, abs=2e-3)


@pytest.mark.parametrize("damage", [lambda layers: layers[:-1], lambda layers: [], lambda layers: layers[::2] * 2])
def test_layers_that_do_not_join_are_refused(network, damage):
    data = network.to_data()
    with pytest.raises(ValueError, match="a network"):
        Layers.from_data(data | {"layers": damage(data["layers"])})
