"""Django REST framework: a ModelViewSet behind a session, which is when it checks CSRF tokens."""
import json
import os

import django
from django.conf import settings

settings.configure(
    SECRET_KEY='for tests on loopback',
    ALLOWED_HOSTS=['127.0.0.1'],
    ROOT_URLCONF=__name__,
    DEFAULT_AUTO_FIELD='django.db.models.AutoField',
    DATABASES={'default': {'ENGINE': 'django.db.backends.sqlite3', 'NAME': 'tasks.sqlite'}},
    INSTALLED_APPS=['django.contrib.auth', 'django.contrib.contenttypes', 'django.contrib.sessions', 'rest_framework'],
    MIDDLEWARE=[
        'django.contrib.sessions.middleware.SessionMiddleware',
        'django.middleware.common.CommonMiddleware',
        'django.middleware.csrf.CsrfViewMiddleware',
        'django.contrib.auth.middleware.AuthenticationMiddleware',
    ],
    REST_FRAMEWORK={
        'DEFAULT_PERMISSION_CLASSES': ['rest_framework.permissions.IsAuthenticated'],
        'DEFAULT_FILTER_BACKENDS': [
            'django_filters.rest_framework.DjangoFilterBackend',
            'rest_framework.filters.OrderingFilter',
        ],
        'DEFAULT_PAGINATION_CLASS': 'rest_framework.pagination.PageNumberPagination',
        'PAGE_SIZE': 3,
    },
)
django.setup()

from django.contrib import auth
from django.contrib.auth.models import User
from django.core.management import call_command
from django.db import connection, models
from django.http import JsonResponse
from django.urls import path
from django.views.decorators.csrf import csrf_exempt
from django_filters import rest_framework as filters
from rest_framework import decorators, response, routers, serializers, viewsets

STATUSES = [(name, name) for name in ('open', 'waiting', 'done')]


class Task(models.Model):
    title = models.CharField(max_length=40)
    status = models.CharField(max_length=10, choices=STATUSES, default='open')
    is_urgent = models.BooleanField(default=False)
    due_on = models.DateField(null=True)
    address = models.JSONField(null=True)
    stops = models.JSONField(default=list)

    class Meta:
        app_label = 'tasks'
        ordering = ['id']


class AddressSerializer(serializers.Serializer):
    zip_code = serializers.CharField(max_length=5)


class TaskSerializer(serializers.ModelSerializer):
    address = AddressSerializer(required=False, allow_null=True)
    stops = serializers.ListField(child=AddressSerializer(), required=False)

    class Meta:
        model = Task
        fields = ['id', 'title', 'status', 'is_urgent', 'due_on', 'address', 'stops']

    def update(self, task, fields):
        # Outside validation, a text is not put into a list.
        if task.status == 'done' and fields.get('status') == 'open':
            raise serializers.ValidationError({'status': 'Cannot be reopened.'})
        if task.status == 'done' and 'title' in fields:
            raise serializers.ValidationError({'title': 'Cannot be renamed', 'non_field_errors': 'It is done.'})
        return super().update(task, fields)


class TaskFilter(filters.FilterSet):
    status = filters.MultipleChoiceFilter(choices=STATUSES)

    class Meta:
        model = Task
        fields = {
            'id': ['in', 'range'],
            'title': ['exact', 'in'],
            'status': ['in'],
            'is_urgent': ['exact'],
            'due_on': ['range', 'gte'],
        }


class TaskViewSet(viewsets.ModelViewSet):
    queryset = Task.objects.all()
    serializer_class = TaskSerializer
    filterset_class = TaskFilter

    @decorators.action(detail=True, methods=['post'])
    def complete(self, request, pk):
        task = self.get_object()
        task.status = 'done'
        task.save()
        return response.Response(self.get_serializer(task).data)


class UnpagedTaskViewSet(TaskViewSet):
    pagination_class = None


def login(request):
    auth.login(request, User.objects.get_or_create(username='visitor')[0])
    return JsonResponse({})


@csrf_exempt
def held(request):
    if request.method == 'PUT':
        Task.objects.all().delete()
        Task.objects.bulk_create(Task(**row) for row in json.loads(request.body))
    return JsonResponse(list(Task.objects.values()), safe=False)


router = routers.SimpleRouter()
router.register('tasks', TaskViewSet)
router.register('unpaged/tasks', UnpagedTaskViewSet, basename='unpaged')
urlpatterns = [path('login', login), path('held', held), *router.urls]

call_command('migrate', verbosity=0)
with connection.schema_editor() as editor:
    editor.create_model(Task)
call_command('runserver', f'127.0.0.1:{os.environ["PORT"]}', use_reloader=False)
