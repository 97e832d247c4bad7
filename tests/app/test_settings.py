import pytest
from pydantic import ValidationError

from app.settings import Settings


@pytest.mark.parametrize("url", ["https://waste.example.org", "http://127.0.0.1:8000", "http://[::1]:8000"])
def test_the_public_url_is_kept_without_a_last_slash(url):
    assert Settings(public_url=url).public_url == Settings(public_url=f"{url}/").public_url == url


@pytest.mark.parametrize("url", ["waste.example.org", "ftp://example.org", "https://example.org/plans", "https://"])
def test_a_public_url_that_is_no_origin_is_refused(url):
    with pytest.raises(ValidationError, match="with no path"):
        Settings(public_url=url)
