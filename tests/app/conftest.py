import pytest


@pytest.fixture(autouse=True)
def no_hidden_errors(caplog):
    """A session shows an error and carries on, which must not let a test pass.

    A test that causes one on purpose calls `caplog.clear()`.
    """
    yield
    records = caplog.get_records("call")
    errors = [it.exc_info[1] for it in records if it.exc_info and it.name.startswith("lama_app")]
    if errors:
        raise errors[0]
