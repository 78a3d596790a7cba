import pytest

from melos_live.formats.catalogue import FILE_FORMATS, format_of


@pytest.mark.parametrize("kind", FILE_FORMATS, ids=lambda kind: kind.suffixes[0])
def test_a_format_names_code_that_exists_and_owns_its_extensions(kind):
    assert not kind.reader or callable(kind.read)
    assert not kind.writer or callable(kind.write)
    assert all(format_of(f"a{suffix.upper()}") is kind for suffix in kind.suffixes)
