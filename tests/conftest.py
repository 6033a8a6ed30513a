import pytest
from hypothesis import HealthCheck, settings
from sage.all import WeylCharacterRing, set_random_seed

# Sage 9.5 knows this method, against which the tests compare, by another name.
if not hasattr(WeylCharacterRing.Element, "adams_operator"):
    WeylCharacterRing.Element.adams_operator = WeylCharacterRing.Element.adams_operation

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=30,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _seed_sage():
    set_random_seed(0)


@pytest.fixture
def spending(monkeypatch):
    """List the steps that strategies spend."""
    from sage_sparse_chebyshev.calls._progress import WorkProgress

    spent = []
    monkeypatch.setattr(WorkProgress, "spend", lambda _, steps: spent.append(steps))
    return spent
