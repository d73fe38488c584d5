import pytest

from rbd import AtLeast, Component, KofN, ModelError, Series

MOTORS = Component("motor", rate=1e-3).copies(3)


def test_a_question_to_a_part_points_to_the_system():
    with pytest.raises(AttributeError, match=r"ask System\(part\)\.reliability"):
        Series(*MOTORS).reliability(10)
    assert not hasattr(MOTORS[0], "colour")


@pytest.mark.parametrize("kind", [KofN, AtLeast])
@pytest.mark.parametrize("arguments", [(MOTORS, 2), (*MOTORS, 2), MOTORS])
def test_k_comes_first(kind, arguments):
    with pytest.raises(ModelError, match="k comes first"):
        kind(*arguments)
