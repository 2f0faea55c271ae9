# Rails in API mode, with a scaffold's controller. The api-pagination gem adds the `Total` and `Link` headers.
require 'rails'
require 'active_record/railtie'
require 'action_controller/railtie'
require 'kaminari/activerecord'
require 'api-pagination'

ENV['DATABASE_URL'] = 'sqlite3:tasks.sqlite'

class TasksApp < Rails::Application
  config.load_defaults 6.1
  config.root = Dir.pwd
  config.api_only = true
  config.eager_load = false
  config.secret_key_base = 'for tests on loopback'
  config.logger = Logger.new($stderr, level: :warn)
end
TasksApp.initialize!

ActiveRecord::Schema.define do
  create_table :tasks do |table|
    table.string :title
    table.string :status, default: 'open'
    table.boolean :is_urgent, default: false
    table.date :due_on
  end
  create_table :projects
  create_table(:categories) { |table| table.references :note }
  create_table(:notes) { |table| table.references :project }
  %i[addresses stops].each do |name|
    create_table name do |table|
      table.references :task
      table.string :zip_code
    end
  end
end

class Address < ActiveRecord::Base
  validates :zip_code, length: { maximum: 5 }
end

class Stop < ActiveRecord::Base
  validates :zip_code, length: { maximum: 5 }
end

class Task < ActiveRecord::Base
  has_one :address, autosave: true, dependent: :destroy
  has_many :stops, autosave: true, index_errors: true, dependent: :destroy
  validates :title, presence: true, length: { maximum: 40 }
  validates :status, inclusion: %w[open waiting done]

  # The same as `accepts_nested_attributes_for`, under the names that the other servers use.
  def assign(fields)
    fields = fields.to_h.stringify_keys
    self.attributes = fields.except('address', 'stops')
    self.address = fields['address'] && Address.new(fields['address']) if fields.key?('address')
    self.stops = fields['stops'].map { |stop| Stop.new(stop) } if fields.key?('stops')
    self
  end

  def as_json(*)
    super().merge('address' => address&.slice(:zip_code), 'stops' => stops.map { |stop| stop.slice(:zip_code) })
  end
end

class Project < ActiveRecord::Base; end
class Category < ActiveRecord::Base; end

class Note < ActiveRecord::Base
  belongs_to :project
  has_many :categories
  validates :categories, presence: true
end

class NotesController < ActionController::API
  def create
    note = Note.create(params.require(:note).permit(:project_id, category_ids: []))
    render json: note.errors, status: :unprocessable_entity
  end
end

class TasksController < ActionController::API
  include Rails::Pagination

  def index
    filters = params.permit(:title, :is_urgent, :status, status: [])
    paginate json: Task.where(filters.to_h).order(:id), per_page: 3
  end

  def show = render(json: task)
  def create = save(Task.new.assign(task_params), :created)
  def update = save(task.assign(task_params), :ok)
  def complete = save(task.assign(status: 'done'), :ok)
  def destroy = task.destroy

  def held = render(json: Task.order(:id))

  def reset
    Task.destroy_all
    render json: JSON.parse(request.raw_post).map { |row| Task.new.assign(row).tap(&:save!) }
  end

  private

  def task = Task.find(params[:id])

  def task_params
    params.require(:task).permit(:title, :status, :is_urgent, :due_on, address: [:zip_code], stops: [:zip_code])
  end

  def save(record, status)
    return render(json: record, status: status) if record.save

    render json: record.errors, status: :unprocessable_entity
  end
end

TasksApp.routes.draw do
  resources(:tasks) { post :complete, on: :member }
  resources :notes, only: :create
  get 'held', to: 'tasks#held'
  put 'held', to: 'tasks#reset'
end

run TasksApp
