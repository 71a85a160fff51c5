"""The API reference at /docs: Swagger UI, with no address but relative ones."""

from fastapi import APIRouter
from fastapi.responses import HTMLResponse

router = APIRouter(include_in_schema=False)

# The browser knows the sub-path even where the proxy tells the service nothing of it.
_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Omloop's API</title>
<link rel="icon" href="static/icon.svg">
<link rel="stylesheet" href="static-offline-docs/swagger-ui.css">
<div id="swagger-ui"></div>
<script src="static-offline-docs/swagger-ui-bundle.js"></script>
<script type="module">
  const spec = await (await fetch("openapi.json")).json();
  spec.servers = [{ url: new URL(".", location).href.slice(0, -1) }];
  SwaggerUIBundle({ spec, dom_id: "#swagger-ui", deepLinking: true });
</script>
</html>
"""


@router.get("/docs")
async def reference() -> HTMLResponse:
    return HTMLResponse(_PAGE)
