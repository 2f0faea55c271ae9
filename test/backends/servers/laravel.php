<?php
// Laravel behind the `web` middleware, which checks CSRF tokens. `/tasks` answers through a resource class, and
// `/bare/tasks` with the models themselves. It is the router script of `php -S`, so it runs for each request.

use Illuminate\Database\Eloquent\Model;
use Illuminate\Foundation\Application;
use Illuminate\Http\Request;
use Illuminate\Http\Resources\Json\JsonResource;
use Illuminate\Routing\Controller;
use Illuminate\Routing\Middleware\SubstituteBindings;
use Illuminate\Support\Facades\{Route, Schema};

require 'Illuminate/autoload.php';

class Task extends Model
{
    public $timestamps = false;
    protected $guarded = [];
    protected $casts = ['is_urgent' => 'boolean', 'due_on' => 'date:Y-m-d', 'address' => 'array', 'stops' => 'array'];
}

class TaskResource extends JsonResource {}

class BareTaskController extends Controller
{
    protected function one(Task $task) { return $task; }

    protected function many($tasks) { return $tasks; }

    public function index(Request $request)
    {
        $tasks = Task::orderBy('id')
            ->when($request->has('title'), fn ($query) => $query->where('title', $request->title))
            ->when($request->has('status'), fn ($query) => $query->whereIn('status', (array) $request->status))
            ->when($request->has('is_urgent'), fn ($query) => $query->where('is_urgent', $request->is_urgent));
        return $this->many($request->is('*unpaged/*') ? $tasks->get() : $tasks->paginate(3));
    }

    public function store(Request $request) { return $this->one(Task::create($this->validated($request, 'required'))); }

    public function show(Task $task) { return $this->one($task); }

    public function update(Request $request, Task $task)
    {
        return $this->one(tap($task)->update($this->validated($request, 'sometimes|required')));
    }

    public function complete(Task $task) { return $this->one(tap($task)->update(['status' => 'done'])); }

    public function destroy(Task $task)
    {
        $task->delete();
        return response()->noContent();
    }

    private function validated(Request $request, string $presence)
    {
        return $request->validate([
            'title' => "$presence|string|max:40",
            'status' => 'in:open,waiting,done',
            'is_urgent' => 'boolean',
            'due_on' => 'nullable|date_format:Y-m-d',
            'address' => 'nullable|array',
            'address.zip_code' => 'string|max:5',
            'stops' => 'array',
            'stops.*.zip_code' => 'string|max:5',
        ]);
    }
}

class TaskController extends BareTaskController
{
    protected function one(Task $task) { return new TaskResource($task); }

    protected function many($tasks) { return TaskResource::collection($tasks); }
}

class Routes extends Illuminate\Support\ServiceProvider
{
    public function boot()
    {
        Route::middleware('web')->group(function () {
            Route::get('login', fn () => []);
            foreach (['' => TaskController::class, 'bare/' => BareTaskController::class] as $prefix => $controller) {
                Route::apiResource("{$prefix}tasks", $controller)->names("{$prefix}tasks");
                Route::post("{$prefix}tasks/{task}/complete", [$controller, 'complete']);
                Route::get("{$prefix}unpaged/tasks", [$controller, 'index']);
            }
        });
        Route::get('held', fn () => Schema::hasTable('tasks') ? Task::orderBy('id')->get() : []);
        Route::put('held', function (Request $request) {
            Schema::dropIfExists('tasks');
            Schema::create('tasks', function ($table) {
                $table->id();
                $table->string('title');
                $table->string('status')->default('open');
                $table->boolean('is_urgent')->default(false);
                $table->date('due_on')->nullable();
                $table->json('address')->nullable();
                $table->json('stops')->default('[]');
            });
            return array_map(fn ($row) => Task::create($row), $request->json()->all());
        });
    }
}

class Kernel extends Illuminate\Foundation\Http\Kernel
{
    protected $middleware = [
        Illuminate\Foundation\Http\Middleware\TrimStrings::class,
        Illuminate\Foundation\Http\Middleware\ConvertEmptyStringsToNull::class,
    ];

    protected $middlewareGroups = ['web' => [
        Illuminate\Cookie\Middleware\EncryptCookies::class,
        Illuminate\Session\Middleware\StartSession::class,
        Illuminate\Foundation\Http\Middleware\VerifyCsrfToken::class,
        SubstituteBindings::class,
    ]];
}

// The folders and the configuration that `laravel new` would have written.
$base = getcwd();
$providers = ['Auth\Auth', 'Cache\Cache', 'Cookie\Cookie', 'Database\Database', 'Encryption\Encryption',
    'Filesystem\Filesystem', 'Foundation\Providers\Foundation', 'Pagination\Pagination', 'Session\Session',
    'Translation\Translation', 'Validation\Validation', 'View\View'];
$config = [
    'app' => [
        'env' => 'local', 'key' => str_repeat('k', 32), 'cipher' => 'AES-256-CBC', 'locale' => 'en',
        'providers' => [...array_map(fn ($name) => "Illuminate\\{$name}ServiceProvider", $providers), Routes::class],
    ],
    'database' => ['default' => 'main', 'connections' => ['main' => ['driver' => 'sqlite', 'database' => "$base/db"]]],
    'logging' => ['default' => 'errorlog', 'channels' => ['errorlog' => ['driver' => 'errorlog']]],
    'session' => [
        'driver' => 'file', 'files' => "$base/sessions", 'cookie' => 'laravel_session', 'lifetime' => 120,
        'expire_on_close' => false, 'lottery' => [0, 1], 'path' => '/', 'domain' => null, 'secure' => false,
    ],
    'view' => ['paths' => [], 'compiled' => "$base/views"],
];
if (!file_exists("$base/db")) {
    foreach (['bootstrap/cache', 'config', 'sessions', 'views'] as $folder) mkdir("$base/$folder", 0777, true);
    foreach ($config as $name => $values) {
        file_put_contents("$base/config/$name.php", '<?php return ' . var_export($values, true) . ';');
    }
    touch("$base/db");
}

$app = new Application($base);
$app->singleton(Illuminate\Contracts\Http\Kernel::class, Kernel::class);
$app->singleton(Illuminate\Contracts\Debug\ExceptionHandler::class, Illuminate\Foundation\Exceptions\Handler::class);
$app->make(Illuminate\Contracts\Http\Kernel::class)->handle(Request::capture())->send();
