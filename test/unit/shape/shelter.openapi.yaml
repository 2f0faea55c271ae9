openapi: 3.1.0
info: { title: Shelter, version: '1' }
paths:
  /animals:
    get:
      operationId: listAnimals
      responses:
        '200':
          description: Every animal.
          content:
            application/json:
              schema: { type: array, items: { $ref: '#/components/schemas/Animal' } }
    post:
      operationId: createAnimal
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Animal' }
      responses:
        '201':
          description: The new animal.
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Animal' }
components:
  schemas:
    Entity:
      type: object
      required: [id, created_at]
      properties:
        id: { type: integer, format: int64, readOnly: true }
        created_at: { type: string, format: date-time, readOnly: true }
    Status:
      type: string
      enum: [waiting, adopted]
    Resident:
      allOf:
        - $ref: '#/components/schemas/Entity'
        - type: object
          required: [name, nickname]
          properties:
            name: { type: string, minLength: 1 }
            nickname: { type: [string, 'null'] }
            status: { $ref: '#/components/schemas/Status' }
            vaccinated: { type: boolean, default: false }
    Cat:
      allOf:
        - $ref: '#/components/schemas/Resident'
        - type: object
          required: [kind, lives]
          properties:
            kind: { type: string }
            lives: { type: integer, maximum: 9 }
    Dog:
      allOf:
        - $ref: '#/components/schemas/Resident'
        - type: object
          required: [kind, chip]
          properties:
            kind: { type: string }
            chip: { type: integer, format: int64 }
    Animal:
      oneOf:
        - $ref: '#/components/schemas/Cat'
        - $ref: '#/components/schemas/Dog'
      discriminator:
        propertyName: kind
        mapping:
          cat: '#/components/schemas/Cat'
          dog: '#/components/schemas/Dog'
    Money:
      type: object
      required: [id, type, cents]
      properties:
        id: { type: integer }
        type: { type: string, const: money }
        cents: { type: integer, format: int64 }
    Goods:
      type: object
      required: [id, type, items]
      properties:
        id: { type: integer }
        type: { type: string, const: goods }
        items: { type: array, items: { type: string } }
    Donation:
      oneOf:
        - $ref: '#/components/schemas/Money'
        - $ref: '#/components/schemas/Goods'
      discriminator:
        propertyName: type
        mapping:
          money: '#/components/schemas/Money'
          goods: '#/components/schemas/Goods'
    Area:
      allOf:
        - $ref: '#/components/schemas/Entity'
        - type: object
          required: [name, areas]
          properties:
            name: { type: string }
            areas: { type: array, items: { $ref: '#/components/schemas/Area' } }
            parent:
              oneOf:
                - $ref: '#/components/schemas/Area'
                - type: 'null'
            labels: { type: object, additionalProperties: { type: string } }
