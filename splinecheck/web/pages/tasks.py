"""How far a long job has come."""

from fastapi import APIRouter
from fastapi.responses import Response

from splinecheck.web.site import Anyone

router = APIRouter()


@router.get("/tasks/{id}")
def progress(visit: Anyone, id: str) -> Response:
    """Status 202 while it runs. Then a form gets its answer, and a page is told to reload."""
    task = visit.site.tasks.find(id, visit.name)
    if not task.ended.wait(0.5):
        return visit.page("task_progress", 202, task=task)
    if task.asked:
        task.is_awaited = True
        return Response(status_code=204)
    return visit.site.tasks.collect(task)
