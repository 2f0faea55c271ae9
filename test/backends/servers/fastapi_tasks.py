"""FastAPI as its tutorial has it: `/tasks/` but `/tasks/1`, and paging by `skip`. The total is in a header."""
import os
from datetime import date
from itertools import count
from typing import Literal

import uvicorn
from fastapi import Body, Depends, FastAPI, HTTPException, Query, Response
from pydantic import BaseModel, Field, conint, constr

Status = Literal['open', 'waiting', 'done']
Title = constr(min_length=1, max_length=40)


class Address(BaseModel):
    zip_code: constr(max_length=5)


class TaskCreate(BaseModel):
    title: Title
    status: Status = 'open'
    is_urgent: bool = False
    due_on: date | None = None
    address: Address | None = None
    stops: list[Address] = []


class TaskUpdate(TaskCreate):
    title: Title | None = None


class Cat(BaseModel):
    kind: Literal['cat']
    lives_left: conint(le=9)


class GuideDog(BaseModel):
    kind: Literal['dog']
    trained_on: date


class Adoption(BaseModel):
    pet: Cat | GuideDog = Field(discriminator='kind')


class Task(TaskCreate):
    id: int


app = FastAPI()
tasks: dict[int, Task] = {}
ids = count(100)


def find(task_id: int) -> Task:
    if task_id not in tasks:
        raise HTTPException(404, 'Task not found')
    return tasks[task_id]


def save(**fields) -> Task:
    task = Task(**fields)
    tasks[task.id] = task
    return task


@app.get('/tasks/')
def list_tasks(
    response: Response,
    title: str | None = None,
    status: list[Status] | None = Query(None),
    is_urgent: bool | None = None,
    skip: int = 0,
    limit: int = 3,
) -> list[Task]:
    found = [
        task for task in tasks.values()
        if title in (None, task.title) and is_urgent in (None, task.is_urgent) and (not status or task.status in status)
    ]
    response.headers['X-Total-Count'] = str(len(found))
    return found[skip:skip + limit]


@app.post('/tasks/', status_code=201)
def create_task(body: TaskCreate) -> Task:
    return save(id=next(ids), **body.dict())


@app.get('/tasks/{task_id}')
def read_task(task: Task = Depends(find)) -> Task:
    return task


@app.patch('/tasks/{task_id}')
def update_task(body: TaskUpdate, task: Task = Depends(find)) -> Task:
    return save(**task.dict() | body.dict(exclude_unset=True))


@app.delete('/tasks/{task_id}', status_code=204)
def delete_task(task: Task = Depends(find)):
    del tasks[task.id]


@app.post('/tasks/{task_id}/complete')
def complete_task(task: Task = Depends(find)) -> Task:
    return save(**task.dict() | {'status': 'done'})


@app.post('/adoptions/', status_code=204)
def adopt(body: Adoption):
    pass


@app.get('/held')
def held():
    return list(tasks.values())


@app.put('/held')
def reset(rows: list[dict] = Body()):
    tasks.clear()
    return [save(**row) for row in rows]


uvicorn.run(app, host='127.0.0.1', port=int(os.environ['PORT']))
