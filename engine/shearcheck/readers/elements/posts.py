"""Resolve a wall's end post from its row, its type or its hold-down schedule."""

from collections.abc import Mapping

from shearcheck.model.lumber import parse_lumber
from shearcheck.readers.cells.keys import POST, POST_GRADE, POST_SPECIES, Keys, normalize_mark
from shearcheck.readers.cells.posts import is_post, split_posts
from shearcheck.readers.reading_log import ReadingLog
from shearcheck.readers.tables.rows import Row

_END_PREFIXES = ("", "left_", "right_")


def list_posts(keys: Keys, end: str = "") -> list[str]:
    """Return the posts that `keys` allow at `end`, which is a prefix in `_END_PREFIXES`."""
    return split_posts(keys.get(f"{end}holddown_post") or keys.get(POST) or "")


def apply_post_wood(post: str | Keys, keys: Keys) -> str | Keys:
    """Return `post` with the species and grade in `keys` where it has none. A grade applies only to its species."""
    table = {"size": post} if isinstance(post, str) else post
    if "size" not in table or not is_post(table["size"]):
        return post
    post_keys, species = parse_lumber(table["size"]) | table, keys.get(POST_SPECIES)
    if species and post_keys.get("species", species) != species:
        return post
    note_keys = {"species": species, "grade": keys.get(POST_GRADE)}
    added = {key: value for key, value in note_keys.items() if value and key not in post_keys}
    return table | added if added else post


def build_end_post(row: Row, wall: Keys, listed: Mapping[str, Row], log: ReadingLog) -> Keys:
    """Return the `end_post` key for `wall`. `listed` maps marks to the rows of the hold-down schedule."""
    keys, post_keys = row.keys, wall.get("end_post", {})
    if post_keys.keys() & {"size", "area"}:
        return {"end_post": apply_post_wood(post_keys, keys)}
    ends = [end for end in _END_PREFIXES if f"{end}holddown" in keys] or [""]
    options = [list_posts(keys, end) for end in ends]
    # A post that the wall names, and that was not understood, is not replaced by the schedule's.
    if "end posts" not in row.unchecked:
        rows = (listed.get(normalize_mark(keys.get(f"{end}holddown", ""))) for end in ends)
        options = [
            post_option or list_posts(listed_row.keys if listed_row else {})
            for post_option, listed_row in zip(options, rows, strict=True)
        ]
    posts = [post for option in options for post in option or [""]]
    if POST in keys and any(
        all(_are_different(post, post_option) for post_option in split_posts(keys[POST])) for post in posts
    ):
        row.add_issue(log, POST, "The hold-down's cell gives another post. Which holds?", ("hold-down",))
    if not any(posts):
        return {}
    # A wall has one kind of post for both its ends, and no choice of posts.
    if any(_are_different(post, posts[0]) for post in posts):
        row.unchecked["end posts"] = None
        return {}
    return {"end_post": apply_post_wood(post_keys | {"size": posts[0]} if post_keys else str(posts[0]), keys)}


def _are_different(a: str | None, b: str | None) -> bool:
    return not (a and b) or parse_lumber(a) != parse_lumber(b)
