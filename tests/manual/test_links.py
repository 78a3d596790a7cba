"""Every link in the manual, and every page that the code names, leads somewhere."""

import re
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]
PAGES = [CHECKOUT / "README.md", *CHECKOUT.glob("[!.]*/README.md"), *CHECKOUT.glob("docs/**/*.md")]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    for link in re.findall(r"\]\((?!\w+:)([^)]+)\)", re.sub(r"`[^`]*`", "", prose(page))):
        file, _, anchor = link.partition("#")
        yield (page.parent / file).resolve() if file else page, anchor


def test_every_link_leads_to_a_file_and_a_heading():
    broken = [
        f"{page.relative_to(CHECKOUT)}: {file.name}#{anchor}"
        for page in PAGES
        for file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ]
    assert not broken, "\n".join(broken)


def test_the_readme_leads_to_every_page():
    linked = {file for file, _ in links(CHECKOUT / "README.md")}
    assert {*CHECKOUT.glob("docs/*.md"), *CHECKOUT.glob("docs/recipes/*.md")} - linked == set()


def test_the_pages_that_the_code_names_exist():
    code = "".join(file.read_text("utf-8") for file in CHECKOUT.glob("melos_live/**/*.py"))
    named = set(re.findall(r"docs/[\w/-]+\.md", code))
    assert named and [page for page in named if not (CHECKOUT / page).exists()] == []
