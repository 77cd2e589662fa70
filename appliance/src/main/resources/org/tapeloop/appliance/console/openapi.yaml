openapi: 3.1.0
info:
  title: Tapeloop
  version: '1'
  description: >
    The API of a running library, which the console and the tapeloop command both use.
    Later releases may add routes, keys and values, so a client should ignore those that it does not know.
    A request that is repeated with the same Idempotency-Key header gets its first answer, and is not carried out again.
  license: {name: Apache-2.0, identifier: Apache-2.0}
servers:
  - url: /api/v1
security:
  - token: []
  - {}

paths:
  /status:
    get:
      operationId: getStatus
      tags: [status]
      summary: Whether the library is ready
      responses:
        '200':
          description: OK
          content:
            application/json: {schema: {$ref: '#/components/schemas/Status'}}
        default: {$ref: '#/components/responses/Error'}
  /disk:
    get:
      operationId: getDisk
      tags: [status]
      summary: The room that the cartridges share
      responses:
        '200':
          description: OK
          content:
            application/json: {schema: {$ref: '#/components/schemas/Disk'}}
        default: {$ref: '#/components/responses/Error'}
  /vault:
    get:
      operationId: getVault
      tags: [cartridges]
      summary: What the vault holds, and what is not yet safe
      responses:
        '200':
          description: OK
          content:
            application/json: {schema: {$ref: '#/components/schemas/Vault'}}
        default: {$ref: '#/components/responses/Error'}
  /vault/sync:
    post:
      operationId: syncVault
      tags: [cartridges]
      summary: Has all that hosts have synced uploaded now
      responses:
        '200':
          description: OK
          content:
            application/json: {schema: {$ref: '#/components/schemas/VaultTicket'}}
        default: {$ref: '#/components/responses/Error'}
  /vault/cartridges:
    get:
      operationId: listVaultCartridges
      tags: [cartridges]
      summary: Where the records of up to 100 cartridges are, in the order of their labels
      parameters:
        - {name: from, in: query, description: The first label, schema: {type: string}}
      responses:
        '200':
          description: OK
          content:
            application/json: {schema: {$ref: '#/components/schemas/VaultCartridges'}}
        default: {$ref: '#/components/responses/Error'}
  /ports:
    get:
      operationId: listPorts
      tags: [status]
      summary: The library's ports and their counts
      responses:
        '200':
          description: OK
          content:
            application/json: {schema: {$ref: '#/components/schemas/Ports'}}
        default: {$ref: '#/components/responses/Error'}
  /logins:
    get:
      operationId: listLogins
      tags: [status]
      summary: The hosts that are logged in
      responses:
        '200':
          description: OK
          content:
            application/json: {schema: {$ref: '#/components/schemas/Logins'}}
        default: {$ref: '#/components/responses/Error'}
  /hosts:
    get:
      operationId: listHosts
      tags: [status]
      summary: What each host has done since the library started
      responses:
        '200':
          description: OK
          content:
            application/json: {schema: {$ref: '#/components/schemas/HostCounterList'}}
        default: {$ref: '#/components/responses/Error'}
  /iscsi:
    get:
      operationId: getIscsi
      tags: [status]
      summary: The iSCSI targets and their sessions
      responses:
        '200':
          description: OK
          content:
            application/json: {schema: {$ref: '#/components/schemas/Iscsi'}}
        default: {$ref: '#/components/responses/Error'}
  /loop:
    get:
      operationId: getLoop
      tags: [status]
      summary: The arbitrated loop
      responses:
        '200':
          description: OK
          content:
            application/json: {schema: {$ref: '#/components/schemas/Loop'}}
        default: {$ref: '#/components/responses/Error'}
  /drives:
    get:
      operationId: listDrives
      tags: [status]
      summary: The drives and where their tapes stand
      responses:
        '200':
          description: OK
          content:
            application/json: {schema: {$ref: '#/components/schemas/Drives'}}
        default: {$ref: '#/components/responses/Error'}
  /openapi.yaml:
    get:
      operationId: getOpenApi
      tags: [status]
      summary: This file
      responses:
        '200':
          description: OK
          content:
            application/yaml: {}
        default: {$ref: '#/components/responses/Error'}
  /library:
    get:
      operationId: getLibrary
      tags: [library]
      summary: 'Doors, CAPs, elements and the shelf'
      parameters:
        - {name: since, in: query, schema: {$ref: '#/components/schemas/Since'}}
      responses:
        '200': {$ref: '#/components/responses/Library'}
        default: {$ref: '#/components/responses/Error'}
  /library/choices:
    get:
      operationId: getLibraryChoices
      tags: [library]
      summary: The model's options and the kinds of cartridge
      responses:
        '200':
          description: OK
          content:
            application/json: {schema: {$ref: '#/components/schemas/Choices'}}
        default: {$ref: '#/components/responses/Error'}
  /library/door/open:
    post:
      operationId: openDoor
      tags: [library]
      summary: Opens a door
      parameters:
        - {name: since, in: query, schema: {$ref: '#/components/schemas/Since'}}
      requestBody:
        content:
          application/json: {schema: {$ref: '#/components/schemas/OpeningRequest'}}
      responses:
        '200': {$ref: '#/components/responses/Library'}
        default: {$ref: '#/components/responses/Error'}
  /library/door/close:
    post:
      operationId: closeDoor
      tags: [library]
      summary: Closes a door
      parameters:
        - {name: since, in: query, schema: {$ref: '#/components/schemas/Since'}}
      requestBody:
        content:
          application/json: {schema: {$ref: '#/components/schemas/OpeningRequest'}}
      responses:
        '200': {$ref: '#/components/responses/Library'}
        default: {$ref: '#/components/responses/Error'}
  /library/cap/open:
    post:
      operationId: openCap
      tags: [library]
      summary: Opens a CAP
      parameters:
        - {name: since, in: query, schema: {$ref: '#/components/schemas/Since'}}
      requestBody:
        content:
          application/json: {schema: {$ref: '#/components/schemas/OpeningRequest'}}
      responses:
        '200': {$ref: '#/components/responses/Library'}
        default: {$ref: '#/components/responses/Error'}
  /library/cap/close:
    post:
      operationId: closeCap
      tags: [library]
      summary: Closes a CAP
      parameters:
        - {name: since, in: query, schema: {$ref: '#/components/schemas/Since'}}
      requestBody:
        content:
          application/json: {schema: {$ref: '#/components/schemas/OpeningRequest'}}
      responses:
        '200': {$ref: '#/components/responses/Library'}
        default: {$ref: '#/components/responses/Error'}
  /library/offline:
    post:
      operationId: takeOffline
      tags: [library]
      summary: Makes every changer not ready
      parameters:
        - {name: since, in: query, schema: {$ref: '#/components/schemas/Since'}}
      responses:
        '200': {$ref: '#/components/responses/Library'}
        default: {$ref: '#/components/responses/Error'}
  /library/online:
    post:
      operationId: putOnline
      tags: [library]
      summary: Puts the library online
      parameters:
        - {name: since, in: query, schema: {$ref: '#/components/schemas/Since'}}
      responses:
        '200': {$ref: '#/components/responses/Library'}
        default: {$ref: '#/components/responses/Error'}
  /library/press:
    post:
      operationId: pressButton
      tags: [library]
      summary: Presses one of the model's buttons
      parameters:
        - {name: since, in: query, schema: {$ref: '#/components/schemas/Since'}}
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: '#/components/schemas/PressRequest'}}
      responses:
        '200': {$ref: '#/components/responses/Library'}
        default: {$ref: '#/components/responses/Error'}
  /library/set:
    post:
      operationId: setOption
      tags: [library]
      summary: Changes a panel option
      parameters:
        - {name: since, in: query, schema: {$ref: '#/components/schemas/Since'}}
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: '#/components/schemas/SetRequest'}}
      responses:
        '200': {$ref: '#/components/responses/Library'}
        default: {$ref: '#/components/responses/Error'}
  /library/create:
    post:
      operationId: createOnShelf
      tags: [library]
      summary: Makes a blank cartridge on the shelf
      parameters:
        - {name: since, in: query, schema: {$ref: '#/components/schemas/Since'}}
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: '#/components/schemas/Blank'}}
      responses:
        '200': {$ref: '#/components/responses/Library'}
        default: {$ref: '#/components/responses/Error'}
  /library/insert:
    post:
      operationId: insertCartridge
      tags: [library]
      summary: Takes a cartridge from the shelf into a cell
      parameters:
        - {name: since, in: query, schema: {$ref: '#/components/schemas/Since'}}
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: '#/components/schemas/InsertRequest'}}
      responses:
        '200': {$ref: '#/components/responses/Library'}
        default: {$ref: '#/components/responses/Error'}
  /library/remove:
    post:
      operationId: removeCartridge
      tags: [library]
      summary: Takes a cartridge from a cell to the shelf
      parameters:
        - {name: since, in: query, schema: {$ref: '#/components/schemas/Since'}}
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: '#/components/schemas/RemoveRequest'}}
      responses:
        '200': {$ref: '#/components/responses/Library'}
        default: {$ref: '#/components/responses/Error'}
  /library/label:
    post:
      operationId: setLabelState
      tags: [library]
      summary: Spoils or renews a bar code label
      parameters:
        - {name: since, in: query, schema: {$ref: '#/components/schemas/Since'}}
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: '#/components/schemas/LabelRequest'}}
      responses:
        '200': {$ref: '#/components/responses/Library'}
        default: {$ref: '#/components/responses/Error'}
  /library/protect:
    post:
      operationId: setProtection
      tags: [library]
      summary: 'Sets or clears a cartridge''s write protection, with the label in the body'
      parameters:
        - {name: since, in: query, schema: {$ref: '#/components/schemas/Since'}}
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: '#/components/schemas/ProtectionRequest'}}
      responses:
        '200': {$ref: '#/components/responses/Library'}
        default: {$ref: '#/components/responses/Error'}
  /library/cartridge:
    get:
      operationId: describeCartridge
      tags: [library]
      summary: 'One cartridge of GET /cartridges, which may be in a drive'
      parameters:
        - {name: label, in: query, required: true, schema: {type: string}}
      responses:
        '200': {$ref: '#/components/responses/Cartridge'}
        default: {$ref: '#/components/responses/Error'}
  /library/condition/cause:
    post:
      operationId: causeCondition
      tags: [library]
      summary: Causes the hardware condition that is named
      parameters:
        - {name: since, in: query, schema: {$ref: '#/components/schemas/Since'}}
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: '#/components/schemas/ConditionRequest'}}
      responses:
        '200': {$ref: '#/components/responses/Library'}
        default: {$ref: '#/components/responses/Error'}
  /library/condition/clear:
    post:
      operationId: clearConditions
      tags: [library]
      summary: Clears the conditions that match every key given
      parameters:
        - {name: since, in: query, schema: {$ref: '#/components/schemas/Since'}}
      requestBody:
        content:
          application/json: {schema: {$ref: '#/components/schemas/ConditionRequest'}}
      responses:
        '200': {$ref: '#/components/responses/Library'}
        default: {$ref: '#/components/responses/Error'}
  /cartridges:
    get:
      operationId: listCartridges
      tags: [cartridges]
      summary: Every cartridge
      responses:
        '200':
          description: OK
          content:
            application/json: {schema: {$ref: '#/components/schemas/Cartridges'}}
        default: {$ref: '#/components/responses/Error'}
    post:
      operationId: createCartridge
      tags: [cartridges]
      summary: 'Makes a blank cartridge in the first free cell, or else on the shelf'
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: '#/components/schemas/Blank'}}
      responses:
        '200': {$ref: '#/components/responses/Cartridge'}
        default: {$ref: '#/components/responses/Error'}
  /history:
    get:
      operationId: readHistory
      tags: [cartridges]
      summary: 'The journal of who did what to which cartridge, with the newest entry first'
      parameters:
        - {name: label, in: query, schema: {type: string}, description: 'Only this cartridge, which may have been deleted'}
        - {name: before, in: query, schema: {type: integer, format: int64}, description: Only entries with a lower id}
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 10000, default: 100}}
      responses:
        '200':
          description: OK
          content:
            application/json: {schema: {$ref: '#/components/schemas/History'}}
        default: {$ref: '#/components/responses/Error'}
  /batches:
    post:
      operationId: createCartridges
      tags: [cartridges]
      summary: 'Makes blank cartridges, all or none, in the first free cells and then on the shelf'
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: '#/components/schemas/Batch'}}
      responses:
        '200':
          description: OK
          content:
            application/json: {schema: {$ref: '#/components/schemas/Made'}}
        default: {$ref: '#/components/responses/Error'}
  /cartridges/{label}:
    get:
      operationId: getCartridge
      tags: [cartridges]
      summary: A cartridge with its partitions and files
      parameters:
        - {name: label, in: path, required: true, schema: {type: string}}
      responses:
        '200':
          description: OK
          content:
            application/json: {schema: {$ref: '#/components/schemas/CartridgeDetail'}}
        default: {$ref: '#/components/responses/Error'}
    delete:
      operationId: deleteCartridge
      tags: [cartridges]
      summary: Deletes a cartridge and its data
      parameters:
        - {name: label, in: path, required: true, schema: {type: string}}
      responses:
        '200': {$ref: '#/components/responses/Done'}
        default: {$ref: '#/components/responses/Error'}
  /cartridges/{label}/protect:
    post:
      operationId: protectCartridge
      tags: [cartridges]
      summary: Sets or clears the write protection
      parameters:
        - {name: label, in: path, required: true, schema: {type: string}}
      requestBody:
        content:
          application/json: {schema: {$ref: '#/components/schemas/ProtectRequest'}}
      responses:
        '200': {$ref: '#/components/responses/Cartridge'}
        default: {$ref: '#/components/responses/Error'}
  /cartridges/{label}/repair:
    post:
      operationId: repairCartridge
      tags: [cartridges]
      summary: Makes the indexes again
      parameters:
        - {name: label, in: path, required: true, schema: {type: string}}
      responses:
        '200': {$ref: '#/components/responses/Cartridge'}
        default: {$ref: '#/components/responses/Error'}
  /cartridges/{label}/salvage:
    post:
      operationId: salvageCartridge
      tags: [cartridges]
      summary: Makes a cartridge that cannot be loaded usable again, with every whole record that it still has
      parameters:
        - {name: label, in: path, required: true, schema: {type: string}}
      responses:
        '200':
          description: What was kept and lost
          content:
            application/json: {schema: {$ref: '#/components/schemas/Salvaged'}}
        default: {$ref: '#/components/responses/Error'}
  /cartridges/{label}/verify:
    get:
      operationId: verifyRecords
      tags: [cartridges]
      summary: Reads and checks some records
      parameters:
        - {name: label, in: path, required: true, schema: {type: string}}
        - name: revision
          in: query
          required: true
          description: 'The one that GET /cartridges/{label} gave'
          schema: {type: integer, format: int64}
        - name: partition
          in: query
          description: Default 0
          schema: {type: integer}
        - name: object
          in: query
          description: 'Where to begin, by default 0'
          schema: {type: integer, format: int64}
      responses:
        '200':
          description: OK
          content:
            application/json: {schema: {$ref: '#/components/schemas/Findings'}}
        default: {$ref: '#/components/responses/Error'}
  /cartridges/{label}/records:
    get:
      operationId: readRecords
      tags: [cartridges]
      summary: 'Some records, each a big-endian length of 4 bytes (0 for a filemark) and its data'
      parameters:
        - {name: label, in: path, required: true, schema: {type: string}}
        - name: revision
          in: query
          required: true
          description: 'The one that GET /cartridges/{label} gave'
          schema: {type: integer, format: int64}
        - name: partition
          in: query
          description: Default 0
          schema: {type: integer}
        - name: object
          in: query
          description: 'Where to begin, by default 0'
          schema: {type: integer, format: int64}
      responses:
        '200':
          description: OK
          content:
            application/octet-stream: {}
        default: {$ref: '#/components/responses/Error'}
  /imports:
    post:
      operationId: beginImport
      tags: [cartridges]
      summary: Begins the import of a cartridge
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: '#/components/schemas/Blank'}}
      responses:
        '200':
          description: OK
          content:
            application/json: {schema: {$ref: '#/components/schemas/Import'}}
        default: {$ref: '#/components/responses/Error'}
  /imports/{id}/traits:
    post:
      operationId: setImportTraits
      tags: [cartridges]
      summary: 'Gives the cartridge its partitions, protection and memory, before its first record'
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: '#/components/schemas/Traits'}}
      responses:
        '200': {$ref: '#/components/responses/Done'}
        default: {$ref: '#/components/responses/Error'}
  /imports/{id}/records:
    post:
      operationId: appendRecords
      tags: [cartridges]
      summary: 'Takes up to 256 KiB of a stream of records, cut anywhere'
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
      requestBody:
        required: true
        content:
          application/octet-stream: {}
      responses:
        '200': {$ref: '#/components/responses/Done'}
        default: {$ref: '#/components/responses/Error'}
  /imports/{id}/finish:
    post:
      operationId: finishImport
      tags: [cartridges]
      summary: Makes the cartridge appear
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
      responses:
        '200': {$ref: '#/components/responses/Cartridge'}
        default: {$ref: '#/components/responses/Error'}
  /imports/{id}:
    delete:
      operationId: cancelImport
      tags: [cartridges]
      summary: Gives the import up
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
      responses:
        '200': {$ref: '#/components/responses/Done'}
        default: {$ref: '#/components/responses/Error'}
  /fault-kinds:
    get:
      operationId: listFaultKinds
      tags: [faults]
      summary: What a rule can be made of
      responses:
        '200':
          description: OK
          content:
            application/json: {schema: {$ref: '#/components/schemas/FaultKinds'}}
        default: {$ref: '#/components/responses/Error'}
  /faults:
    get:
      operationId: listFaults
      tags: [faults]
      summary: The rules
      responses:
        '200': {$ref: '#/components/responses/Faults'}
        default: {$ref: '#/components/responses/Error'}
    post:
      operationId: armFaults
      tags: [faults]
      summary: 'Arms all the rules in the body, or none'
      parameters:
        - name: source
          in: query
          description: What errors call the body
          schema: {type: string}
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: '#/components/schemas/Rules'}}
          application/yaml: {}
      responses:
        '200': {$ref: '#/components/responses/Faults'}
        default: {$ref: '#/components/responses/Error'}
    delete:
      operationId: clearFaults
      tags: [faults]
      summary: Clears every rule
      responses:
        '200': {$ref: '#/components/responses/Faults'}
        default: {$ref: '#/components/responses/Error'}
  /faults/{id}:
    delete:
      operationId: clearFault
      tags: [faults]
      summary: Clears one rule
      parameters:
        - {name: id, in: path, required: true, schema: {type: integer, format: int64}}
      responses:
        '200': {$ref: '#/components/responses/Faults'}
        default: {$ref: '#/components/responses/Error'}
  /scenarios:
    get:
      operationId: listScenarios
      tags: [exercises]
      summary: The built-in scenarios
      responses:
        '200':
          description: OK
          content:
            application/json: {schema: {$ref: '#/components/schemas/Scenarios'}}
        default: {$ref: '#/components/responses/Error'}
  /scenarios/{name}:
    get:
      operationId: getScenario
      tags: [exercises]
      summary: 'A scenario''s text, as POST /exercises takes it'
      parameters:
        - {name: name, in: path, required: true, schema: {type: string}}
      responses:
        '200':
          description: OK
          content:
            application/yaml: {}
        default: {$ref: '#/components/responses/Error'}
  /scenarios/{name}/simulate:
    post:
      operationId: simulateScenario
      tags: [exercises]
      summary: 'Runs it against the built-in host in a simulated library, one at a time'
      parameters:
        - {name: name, in: path, required: true, schema: {type: string}}
      responses:
        '200':
          description: OK
          content:
            application/json: {schema: {$ref: '#/components/schemas/Result'}}
        default: {$ref: '#/components/responses/Error'}
  /exercises:
    post:
      operationId: startExercise
      tags: [exercises]
      summary: Starts the scenario in the body against a host of this library
      parameters:
        - name: initiator
          in: query
          required: true
          description: The host's port name
          schema: {type: string}
        - name: wait
          in: query
          description: 'How long a fault waits to be set off, by default 30s'
          schema: {type: string}
        - name: source
          in: query
          description: What errors call the body
          schema: {type: string}
        - name: frames
          in: query
          description: 'Whether to count the host''s distinct frames until the run is deleted, by default false'
          schema: {type: boolean}
      requestBody:
        required: true
        content:
          application/yaml: {}
      responses:
        '200': {$ref: '#/components/responses/Exercise'}
        default: {$ref: '#/components/responses/Error'}
  /exercises/{id}:
    get:
      operationId: getExercise
      tags: [exercises]
      summary: How far it is. A run ends unless this is asked every 10 s
      parameters:
        - {name: id, in: path, required: true, schema: {type: integer, format: int64}}
      responses:
        '200': {$ref: '#/components/responses/Exercise'}
        default: {$ref: '#/components/responses/Error'}
    delete:
      operationId: endExercise
      tags: [exercises]
      summary: Ends the run and clears its faults
      parameters:
        - {name: id, in: path, required: true, schema: {type: integer, format: int64}}
      responses:
        '200': {$ref: '#/components/responses/Exercise'}
        default: {$ref: '#/components/responses/Error'}
  /frames:
    get:
      operationId: listFrames
      tags: [trace]
      summary: Decoded frames from the history. Data frames are collected for 10 s after each call that wants new ones
      parameters:
        - name: from
          in: query
          description: The first frame's number. Without it none is returned
          schema: {type: integer, format: int64}
        - name: before
          in: query
          description: Only frames with a lower number
          schema: {type: integer, format: int64}
        - name: data
          in: query
          description: 'Whether FCP_DATA frames are wanted, as they are by default'
          schema: {type: boolean}
        - name: match
          in: query
          description: 'Only frames that hold one of these texts, up to 16 with commas between, in any letter case'
          schema: {type: string}
        - name: limit
          in: query
          description: Only so many of the last
          schema: {type: integer}
      responses:
        '200':
          description: OK
          content:
            application/json: {schema: {$ref: '#/components/schemas/Frames'}}
        default: {$ref: '#/components/responses/Error'}
  /capture:
    get:
      operationId: getCapture
      tags: [trace]
      summary: The running capture
      responses:
        '200': {$ref: '#/components/responses/Capture'}
        default: {$ref: '#/components/responses/Error'}
    post:
      operationId: startCapture
      tags: [trace]
      summary: Starts a capture
      requestBody:
        content:
          application/json: {schema: {$ref: '#/components/schemas/CaptureRequest'}}
      responses:
        '200': {$ref: '#/components/responses/Capture'}
        default: {$ref: '#/components/responses/Error'}
    delete:
      operationId: stopCapture
      tags: [trace]
      summary: Stops the capture
      responses:
        '200': {$ref: '#/components/responses/Capture'}
        default: {$ref: '#/components/responses/Error'}
  /captures:
    get:
      operationId: listCaptures
      tags: [trace]
      summary: The newest 100 files in the folder of captures
      responses:
        '200':
          description: OK
          content:
            application/json: {schema: {$ref: '#/components/schemas/Captures'}}
        default: {$ref: '#/components/responses/Error'}
    post:
      operationId: saveHistory
      tags: [trace]
      summary: Saves the history's control frames as a file. Those that it has forgotten count as missed
      requestBody:
        content:
          application/json: {schema: {$ref: '#/components/schemas/SaveRequest'}}
      responses:
        '200': {$ref: '#/components/responses/Capture'}
        default: {$ref: '#/components/responses/Error'}
  /captures/{name}:
    get:
      operationId: downloadCapture
      tags: [trace]
      summary: 'A file, as pcapng'
      parameters:
        - {name: name, in: path, required: true, schema: {type: string}}
      responses:
        '200':
          description: OK
          content:
            application/octet-stream: {}
        default: {$ref: '#/components/responses/Error'}
    delete:
      operationId: deleteCapture
      tags: [trace]
      summary: Deletes a file
      parameters:
        - {name: name, in: path, required: true, schema: {type: string}}
      responses:
        '200':
          description: OK
          content:
            application/json: {schema: {$ref: '#/components/schemas/Captures'}}
        default: {$ref: '#/components/responses/Error'}

components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: Needed if the library is served with a token}

  responses:
    Library:
      description: The library's status
      content:
        application/json: {schema: {$ref: '#/components/schemas/Library'}}
    Cartridge:
      description: The cartridge
      content:
        application/json: {schema: {$ref: '#/components/schemas/Cartridge'}}
    Faults:
      description: The rules concerned
      content:
        application/json: {schema: {$ref: '#/components/schemas/Faults'}}
    Capture:
      description: How the capture stands
      content:
        application/json: {schema: {$ref: '#/components/schemas/Capture'}}
    Exercise:
      description: How far the run is
      content:
        application/json: {schema: {$ref: '#/components/schemas/Exercise'}}
    Done:
      description: Done
      content:
        application/json: {schema: {$ref: '#/components/schemas/Done'}}
    Error:
      description: >
        400 makes no sense, 401 needs the token, 403 comes from another site, 404 names nothing,
        409 cannot be met now, 413 is too long, 429 must wait, 500 has failed
      content:
        application/json: {schema: {$ref: '#/components/schemas/Error'}}

  schemas:
    Error:
      type: object
      required: [error]
      properties:
        error: {type: string, description: One line for a person}
    Done:
      type: object
      properties: {}
    Name: {type: string, pattern: '^([0-9a-f]{2}:){7}[0-9a-f]{2}$', description: A port or node name}
    Address: {type: string, pattern: '^([0-9a-f]{2}\.){2}[0-9a-f]{2}$', description: A port address}
    Alpa: {type: string, pattern: '^[0-9A-F]{2}$'}
    Status:
      type: object
      required: [ready, obstacle, topology, started_epoch_millis, attach]
      properties:
        ready: {type: boolean, description: As /healthz has it}
        obstacle: {type: [string, "null"], description: Why it is not ready}
        topology: {type: string, enum: [vn2vn, private-loop, public-loop, fabric, enode]}
        started_epoch_millis: {type: integer, format: int64}
        attach: {type: [string, "null"], description: 'For tapeloop host --attach, if the library listens for hosts'}
    Disk:
      type: object
      required: [state, limit_bytes, used_bytes, room_bytes]
      properties:
        state: {type: string, enum: [ok, early-warning, full], description: What a host that writes meets}
        limit_bytes: {type: [integer, "null"], format: int64, description: As --disk-limit gave it}
        used_bytes: {type: [integer, "null"], format: int64, description: By all cartridges. They are counted only under a limit}
        room_bytes: {type: integer, format: int64, description: What hosts can still write to the disk}
    Vault:
      type: object
      required: [vault]
      properties:
        vault:
          type: [object, "null"]
          description: Null in a library that has none
          required: [location, contents, problem, taken_over, missing_objects, backlog_bytes, backlog_age_seconds, safe_through, unsafe]
          properties:
            location: {type: string}
            contents:
              type: [object, "null"]
              description: Null until the vault has been reached and holds the library
              required: [writer, cartridges, record_bytes, newest_epoch_millis, oldest_epoch_millis, retention_seconds]
              properties:
                writer: {type: string, description: The data folder and its machine}
                cartridges: {type: integer}
                record_bytes: {type: integer, format: int64, description: Before compression}
                newest_epoch_millis: {type: integer, format: int64}
                oldest_epoch_millis: {type: integer, format: int64, description: How far a restore can go back}
                retention_seconds: {type: integer, format: int64}
            problem: {type: [string, "null"], description: Why the last attempt to use it failed}
            taken_over: {type: boolean, description: Whether another library writes to it now}
            missing_objects: {type: integer, format: int64, description: Those of the cartridges that the store has lost and the disk cannot replace}
            backlog_bytes: {type: integer, format: int64, description: Synced records that it has not confirmed}
            backlog_age_seconds: {type: integer, format: int64}
            safe_through: {type: integer, format: int64, description: A sync is over once this has reached its ticket}
            unsafe:
              type: array
              items:
                type: object
                required: [label, bytes, age_seconds, problem]
                properties:
                  label: {type: string}
                  bytes: {type: integer, format: int64}
                  age_seconds: {type: integer, format: int64}
                  problem: {type: [string, "null"], description: Why this cartridge cannot be uploaded}
    VaultTicket:
      type: object
      required: [ticket]
      properties:
        ticket: {type: integer, format: int64}
    VaultCartridges:
      type: object
      required: [cartridges, next]
      properties:
        cartridges:
          type: array
          items:
            type: object
            required: [label, used_bytes, local_bytes, unsafe_bytes, safe]
            properties:
              label: {type: string}
              used_bytes: {type: integer, format: int64}
              local_bytes: {type: integer, format: int64, description: On this machine's disk}
              unsafe_bytes: {type: integer, format: int64, description: Not in the vault}
              safe: {type: boolean, description: Whether the vault has it just as it is}
        next: {type: [string, "null"], description: The label with which the next page begins}
    Ports:
      type: object
      required: [ports]
      properties:
        ports: {type: array, items: {$ref: '#/components/schemas/Port'}}
    Port:
      type: object
      description: Its counts are since the start
      required:
        [name, port_name, node_name, symbolic_port_name, address, attachment, online, frames_received, frames_sent,
         open_exchanges, recoveries, drops]
      properties:
        name: {type: string}
        port_name: {$ref: '#/components/schemas/Name'}
        node_name: {$ref: '#/components/schemas/Name'}
        symbolic_port_name: {type: string}
        address: {oneOf: [{$ref: '#/components/schemas/Address'}, {type: "null"}]}
        attachment: {type: string, enum: [none, private-loop, public-loop, fabric, multipoint]}
        online: {type: boolean}
        frames_received: {type: integer, format: int64}
        frames_sent: {type: integer, format: int64}
        open_exchanges: {type: integer}
        recoveries:
          type: object
          additionalProperties: {type: integer, format: int64}
          description: 'By kind, without those that are 0'
        drops:
          type: object
          additionalProperties: {type: integer, format: int64}
          description: 'Discarded frames by reason, without those that are 0'
    HostCounterList:
      type: object
      required: [hosts]
      properties:
        hosts:
          type: array
          items: {$ref: '#/components/schemas/HostCounters'}
          description: 'The 1,024 that were active last, logged in or not'
    HostCounters:
      type: object
      required:
        [name, transport, logins, commands, bytes_read, bytes_written, retransmission_requests, statuses, sense_keys,
         task_management]
      properties:
        name: {type: string, description: 'Its port name, or its iSCSI name'}
        transport: {type: string, enum: [fibre-channel, iscsi]}
        logins: {type: integer, format: int64, description: 'PRLIs or iSCSI sessions, at all ports together'}
        commands: {type: integer, format: int64, description: Those that were sent a status}
        bytes_read: {type: integer, format: int64}
        bytes_written: {type: integer, format: int64}
        retransmission_requests: {type: integer, format: int64, description: SRRs}
        statuses:
          type: object
          additionalProperties: {type: integer, format: int64}
          description: 'Commands by status, without those that are 0'
        sense_keys:
          type: object
          additionalProperties: {type: integer, format: int64}
          description: The same by sense key
        task_management:
          type: object
          additionalProperties: {type: integer, format: int64}
          description: The same by the function that it asked for
    Logins:
      type: object
      required: [logins]
      properties:
        logins: {type: array, items: {$ref: '#/components/schemas/Host'}}
    Host:
      type: object
      description: 'A port that is logged in to the built-in switch, or to a port of the library'
      required:
        [port_name, node_name, address, symbolic_port_name, symbolic_node_name, host_name, host_model, host_driver,
         fabric, ports]
      properties:
        port_name: {$ref: '#/components/schemas/Name'}
        node_name: {$ref: '#/components/schemas/Name'}
        address: {$ref: '#/components/schemas/Address'}
        symbolic_port_name: {type: string, description: Any text that it registered with the built-in switch}
        symbolic_node_name: {type: string, description: The same}
        host_name: {type: [string, "null"], description: Any text that it registered with that switch by FDMI as its host name}
        host_model: {type: [string, "null"], description: The same for the model of its adapter}
        host_driver: {type: [string, "null"], description: The same for the version of its driver}
        fabric: {type: boolean, description: Whether it is logged in to the built-in switch}
        ports: {type: array, items: {$ref: '#/components/schemas/Login'}}
    Login:
      type: object
      required: [port, process_login, suspended, authentication]
      properties:
        port: {type: string}
        process_login: {type: boolean, description: Whether a PRLI has made an image pair}
        suspended: {type: boolean, description: 'From a LIP until ADISC, PDISC or FAN'}
        authentication: {type: string, enum: [none, pending, one-way, mutual], description: By DH-CHAP}
    Iscsi:
      type: object
      required: [address, targets, sessions]
      properties:
        address: {type: [string, "null"], description: 'Where it listens. Null, with empty lists, in a library without iSCSI'}
        targets: {type: array, items: {$ref: '#/components/schemas/IscsiTarget'}}
        sessions: {type: array, items: {$ref: '#/components/schemas/IscsiSession'}}
    IscsiTarget:
      type: object
      required: [name, port]
      properties:
        name: {type: string}
        port: {type: string}
    IscsiSession:
      type: object
      description: A session at a target. Discovery sessions are left out
      required: [initiator_name, isid, address, port, authentication, header_digest, data_digest]
      properties:
        initiator_name: {type: string}
        isid: {type: string, description: 12 hexadecimal digits}
        address: {type: string, description: The initiator's end of the connection}
        port: {type: string}
        authentication: {type: string, enum: [none, one-way, mutual], description: By CHAP}
        header_digest: {type: boolean}
        data_digest: {type: boolean}
    Loop:
      type: object
      required: [master, slots]
      properties:
        master:
          oneOf: [{$ref: '#/components/schemas/Alpa'}, {type: "null"}]
          description: Null while there is no position map
        slots:
          type: array
          items: {$ref: '#/components/schemas/Slot'}
          description: 'In loop order, and none without a loop'
    Slot:
      type: object
      description: A place in the hub
      required: [name, alpas, state, bypass, bypass_cause, link_errors]
      properties:
        name: {type: string}
        alpas:
          type: array
          items: {$ref: '#/components/schemas/Alpa'}
          description: 'Several for another hub, none while bypassed'
        state:
          type: [string, "null"]
          description: 'Of the loop port state machine, such as monitoring. Null for a fibre'
        bypass:
          type: [string, "null"]
          enum: [offline, operator, no-answer, noise, flood, lip-storm, holding, initialization, null]
        bypass_cause: {type: [string, "null"], description: The same for a person}
        link_errors: {type: integer, format: int64}
    Drives:
      type: object
      required: [drives]
      properties:
        drives: {type: array, items: {$ref: '#/components/schemas/Drive'}}
    Drive:
      type: object
      required:
        [name, vendor, product, serial_number, state, label, tape, problem, cleaning_due, bytes_written, bytes_read]
      properties:
        name: {type: string}
        vendor: {type: string}
        product: {type: string}
        serial_number: {type: string}
        state: {type: string, enum: [empty, loading, loaded, unloading, ejected]}
        label: {type: [string, "null"]}
        tape: {oneOf: [{$ref: '#/components/schemas/Tape'}, {type: "null"}]}
        problem: {type: [string, "null"], description: Why the last load failed}
        cleaning_due: {type: boolean}
        bytes_written: {type: integer, format: int64, description: 'By hosts, since the start'}
        bytes_read: {type: integer, format: int64}
    Tape:
      type: object
      description: 'A loaded cartridge, in its current partition'
      required: [medium, write_protected, partition, capacity_bytes, position, end]
      properties:
        medium: {type: string}
        write_protected: {type: boolean}
        partition: {type: integer}
        capacity_bytes: {type: integer, format: int64}
        position: {$ref: '#/components/schemas/Position'}
        end: {$ref: '#/components/schemas/Position'}
    Position:
      type: object
      required: [object, file, used_bytes]
      properties:
        object: {type: integer, format: int64, description: 'Blocks and filemarks before it, as READ POSITION counts'}
        file: {type: integer, format: int64, description: Filemarks before it}
        used_bytes: {type: integer, format: int64}
    Library:
      type: object
      required: [model, online, doors, caps, buttons, conditions, settings, changers, shelf, warnings, version]
      properties:
        model: {type: string}
        online: {type: boolean}
        doors: {type: array, items: {$ref: '#/components/schemas/Opening'}}
        caps: {type: array, items: {$ref: '#/components/schemas/Opening'}}
        buttons: {type: array, items: {type: string}}
        conditions: {type: array, items: {$ref: '#/components/schemas/Condition'}}
        settings: {type: object, additionalProperties: {type: string}}
        changers: {type: array, items: {$ref: '#/components/schemas/Changer'}}
        shelf: {type: array, items: {$ref: '#/components/schemas/Item'}}
        warnings: {type: array, items: {$ref: '#/components/schemas/LabelWarning'}}
        version: {$ref: '#/components/schemas/Version'}
    Version:
      type: object
      required: [number, partial, same_shelf]
      properties:
        number: {type: integer, format: int64, description: Rises whenever anything else in the status changes}
        partial: {type: boolean, description: Whether only the elements that have changed are listed}
        same_shelf: {type: boolean, description: Whether the shelf is left empty because it has not changed}
    Since: {type: integer, format: int64, description: 'The version of a status that the asker has, so that the answer may be partial'}
    LabelWarning:
      type: object
      description: "Labels that hosts cannot tell apart, or cartridges that no drive takes"
      required: [labels, text]
      properties:
        labels: {type: array, items: {type: string}}
        text: {type: string}
    Opening:
      type: object
      required: [name, open, locked]
      properties:
        name: {type: string}
        open: {type: boolean}
        locked: {type: boolean, description: By PREVENT MEDIUM REMOVAL}
    Condition:
      type: object
      required: [name, description, needs_address, present]
      properties:
        name: {type: string}
        description: {type: string}
        needs_address: {type: boolean}
        present: {type: array, items: {$ref: '#/components/schemas/Site'}}
    Site:
      type: object
      required: [changer, address]
      properties:
        changer: {type: string}
        address: {type: [integer, "null"], description: Null for a whole frame}
    Changer:
      type: object
      required: [name, vendor, product, serial_number, not_ready, not_ready_text, elements]
      properties:
        name: {type: string}
        vendor: {type: string}
        product: {type: string}
        serial_number: {type: string}
        not_ready: {type: [string, "null"], description: 'The sense that hosts get, such as 2/04/03'}
        not_ready_text: {type: [string, "null"], description: The same for a person}
        elements: {type: array, items: {$ref: '#/components/schemas/Element'}}
    Element:
      type: object
      required: [address, type, name, cartridge, source, state]
      properties:
        address: {type: integer, description: As hosts see it now}
        type: {type: string, enum: [transport, storage, import-export, data-transfer, reserved]}
        name: {type: [string, "null"], description: 'Of the drive that it is, or of the CAP that it is in'}
        cartridge: {oneOf: [{$ref: '#/components/schemas/Item'}, {type: "null"}]}
        source: {type: [integer, "null"], description: The address that the cartridge came from}
        state: {type: [string, "null"], enum: [empty, loaded, ejected, load-failed, exported, null]}
    Item:
      type: object
      description: A cartridge as the robot knows it
      required: [label, medium, label_state, write_protected]
      properties:
        write_protected: {type: boolean}
        label: {type: string}
        medium: {type: string}
        label_state: {type: string, enum: [readable, unreadable, missing]}
    Choices:
      type: object
      required: [options, media]
      properties:
        options: {type: array, items: {$ref: '#/components/schemas/Option'}}
        media: {type: array, items: {$ref: '#/components/schemas/Medium'}}
    Option:
      type: object
      required: [name, kind, description, values]
      properties:
        name: {type: string}
        kind: {type: string, enum: [hardware, restart, panel]}
        description: {type: string}
        values: {type: array, items: {type: string}, description: 'The default first. A range of numbers has only its default and its ends'}
    Medium:
      type: object
      required: [name, kind, label_prefix, label_suffix, accepted]
      properties:
        name: {type: string}
        kind: {type: string, enum: [data, worm, cleaning]}
        label_prefix: {type: string}
        label_suffix: {type: string}
        accepted: {type: boolean, description: Whether a drive of this library takes it}
    OpeningRequest:
      type: object
      properties:
        name: {type: [string, "null"], description: By default the first}
    PressRequest:
      type: object
      required: [button]
      properties:
        button: {type: string}
    SetRequest:
      type: object
      required: [name, value]
      properties:
        name: {type: string}
        value: {type: string}
    Blank:
      type: object
      required: [label]
      properties:
        label: {type: string, description: '1 to 64 bytes with no control characters'}
        medium: {type: [string, "null"], description: By default the first drive's own kind}
        capacity_bytes: {type: [integer, "null"], format: int64}
    Batch:
      type: object
      description: 'Either a count, with or without the first label, or the first and the last label'
      properties:
        first: {type: [string, "null"], description: By default the library's own numbering goes on}
        last: {type: [string, "null"]}
        count: {type: [integer, "null"]}
        medium: {type: [string, "null"], description: By default what the first label names}
        capacity_bytes: {type: [integer, "null"], format: int64}
        shelve: {type: boolean, description: Whether they go on the shelf even if cells are free}
    Made:
      type: object
      required: [first, last, medium, in_cells, on_shelf, warning]
      properties:
        first: {type: string}
        last: {type: string}
        medium: {type: string}
        in_cells: {type: integer}
        on_shelf: {type: integer}
        warning: {type: [string, "null"]}
    InsertRequest:
      type: object
      required: [label]
      properties:
        label: {type: string}
        address:
          type: [integer, "null"]
          description: 'By default the first empty cell behind what is open, or in a CAP'
        changer: {type: [string, "null"]}
    RemoveRequest:
      type: object
      required: [label]
      properties:
        label: {type: string}
    LabelRequest:
      type: object
      required: [label, state]
      properties:
        label: {type: string}
        state: {type: string, enum: [readable, unreadable, missing]}
    ConditionRequest:
      type: object
      properties:
        name: {type: [string, "null"]}
        address: {type: [integer, "null"]}
        changer: {type: [string, "null"]}
    ProtectionRequest:
      type: object
      required: [label]
      properties:
        label: {type: string}
        write_protected: {type: [boolean, "null"], description: By default true}
    ProtectRequest:
      type: object
      properties:
        write_protected: {type: [boolean, "null"], description: By default true}
    Cartridges:
      type: object
      required: [cartridges]
      properties:
        cartridges: {type: array, items: {$ref: '#/components/schemas/Cartridge'}}
    Cartridge:
      type: object
      required: [label, place, facts, last_write, problem, warning]
      properties:
        label: {type: string}
        place: {type: string, description: For a person}
        facts: {oneOf: [{$ref: '#/components/schemas/Facts'}, {type: "null"}]}
        last_write: {oneOf: [{$ref: '#/components/schemas/LastWrite'}, {type: "null"}]}
        problem: {type: [string, "null"], description: Why it cannot be loaded}
        warning: {type: [string, "null"], description: "Of a cartridge that has just been made, if hosts cannot tell its label from another or no drive takes it"}
    LastWrite:
      type: object
      description: The last write, erase or import that the journal has had
      required: [time, writer]
      properties:
        time: {type: string, format: date-time}
        writer: {type: string}
    History:
      type: object
      required: [entries]
      properties:
        entries: {type: array, items: {$ref: '#/components/schemas/HistoryEntry'}}
    HistoryEntry:
      type: object
      required: [id, time, actor, action, label]
      properties:
        id: {type: integer, format: int64}
        time: {type: string, format: date-time}
        actor: {type: string, description: "A host's port name or iSCSI name, operator, or library"}
        action:
          type: string
          enum: [created, imported, inserted, removed, moved, loaded, unloaded, wrote, erased, formatted, protected, unprotected, salvaged, deleted]
        label: {type: string}
        from: {type: string, description: The place that it left}
        place: {type: string, description: Where it was afterwards}
        extent: {$ref: '#/components/schemas/HistoryExtent'}
    HistoryExtent:
      type: object
      description: What was written or imported, or where an erase began
      required: [partition, first_object, blocks, filemarks, bytes, until]
      properties:
        partition: {type: integer}
        first_object: {type: integer, format: int64}
        blocks: {type: integer, format: int64}
        filemarks: {type: integer, format: int64}
        bytes: {type: integer, format: int64}
        until: {type: string, format: date-time}
    Facts:
      type: object
      description: As of the last sync
      required: [medium, capacity_bytes, used_bytes, blocks, filemarks, write_protected]
      properties:
        medium: {type: string}
        capacity_bytes: {type: integer, format: int64}
        used_bytes: {type: integer, format: int64}
        blocks: {type: integer, format: int64}
        filemarks: {type: integer, format: int64}
        write_protected: {type: boolean}
    CartridgeDetail:
      type: object
      required: [cartridge, revision, partitions]
      properties:
        cartridge: {$ref: '#/components/schemas/Cartridge'}
        revision: {type: integer, format: int64, description: Changes whenever the records do}
        partitions: {type: array, items: {$ref: '#/components/schemas/Partition'}}
    Partition:
      type: object
      required: [partition, capacity_bytes, used_bytes, objects, file_count, files]
      properties:
        partition: {type: integer}
        capacity_bytes: {type: integer, format: int64}
        used_bytes: {type: integer, format: int64}
        objects: {type: integer, format: int64}
        file_count: {type: integer, format: int64}
        files: {type: array, items: {$ref: '#/components/schemas/File'}, description: The first ones}
    File:
      type: object
      required: [file, first_object, blocks, stored_bytes, closed]
      properties:
        file: {type: integer, format: int64}
        first_object: {type: integer, format: int64}
        blocks: {type: integer, format: int64}
        stored_bytes: {type: integer, format: int64}
        closed: {type: boolean, description: Whether a filemark ends it}
    Salvaged:
      type: object
      required: [manifest_lost, partitions]
      properties:
        manifest_lost: {type: boolean, description: "Neither manifest could be read, so what was lost is not known"}
        partitions: {type: array, items: {$ref: '#/components/schemas/SalvagedPartition'}}
    SalvagedPartition:
      type: object
      required: [partition, kept_objects, kept_filemarks, lost_objects, lost_filemarks, cut_bytes]
      properties:
        partition: {type: integer}
        kept_objects: {type: integer, format: int64, description: Blocks and filemarks}
        kept_filemarks: {type: integer, format: int64}
        lost_objects: {type: integer, format: int64}
        lost_filemarks: {type: integer, format: int64}
        cut_bytes: {type: integer, format: int64, description: What followed the last whole record}
    Findings:
      type: object
      required: [next, used_bytes, encrypted_blocks, damaged]
      properties:
        next: {type: integer, format: int64, description: The object to go on from}
        used_bytes: {type: integer, format: int64}
        encrypted_blocks: {type: integer, format: int64}
        damaged: {type: array, items: {$ref: '#/components/schemas/Damage'}}
    Damage:
      type: object
      required: [partition, object, cause]
      properties:
        partition: {type: integer}
        object: {type: integer, format: int64}
        cause: {type: string}
    Import:
      type: object
      required: [id, capacity_bytes, medium, loadable]
      properties:
        id: {type: string}
        capacity_bytes: {type: integer, format: int64}
        medium: {type: string}
        loadable: {type: boolean, description: Whether some drive of the library takes the medium}
    Traits:
      type: object
      properties:
        write_protected: {type: boolean}
        worm: {type: boolean, description: Write-once even if the medium is not}
        partition_bytes: {type: [array, "null"], items: {type: integer, format: int64}, description: The capacity of each partition}
        attributes: {type: [array, "null"], items: {$ref: '#/components/schemas/Attribute'}}
    Attribute:
      type: object
      description: 'Of the cartridge memory: one that a host can write, or the load count'
      required: [id, hex]
      properties:
        partition: {type: integer}
        id: {type: integer}
        format: {type: integer, description: The format byte of SPC}
        hex: {type: string, description: The value}
    FaultKinds:
      type: object
      required: [kinds, keys]
      properties:
        kinds: {type: array, items: {$ref: '#/components/schemas/FaultKind'}}
        keys: {type: array, items: {$ref: '#/components/schemas/FaultKey'}}
    FaultKind:
      type: object
      required: [name, layer, effect, applicable, keys, required_key]
      properties:
        name: {type: string}
        layer: {type: string, enum: [frame, event, command]}
        effect: {type: string}
        applicable: {type: boolean, description: Whether this topology can have it}
        keys: {type: array, items: {type: string}}
        required_key: {type: [string, "null"]}
    FaultKey:
      type: object
      required: [name, help, choices]
      properties:
        name: {type: string}
        help: {type: string}
        choices: {type: array, items: {type: string}, description: The values that have names}
    Rule:
      type: object
      description: A kind of fault, and any of the keys that GET /fault-kinds lists for it
      required: [fault]
      properties:
        fault: {type: string}
      additionalProperties: {type: [string, number, array]}
    Rules:
      oneOf:
        - {$ref: '#/components/schemas/Rule'}
        - {type: array, items: {$ref: '#/components/schemas/Rule'}}
        - {$ref: '#/components/schemas/RuleFile'}
    RuleFile:
      type: object
      required: [faults]
      properties:
        faults: {type: array, items: {$ref: '#/components/schemas/Rule'}}
    Faults:
      type: object
      required: [faults]
      properties:
        faults: {type: array, items: {$ref: '#/components/schemas/Fault'}}
    Fault:
      type: object
      required: [id, rule, arguments, matches, hits, armed]
      properties:
        id: {type: integer, format: int64}
        rule: {$ref: '#/components/schemas/Rule'}
        arguments: {type: string, description: As tapeloop fault add takes them}
        matches: {type: integer, format: int64}
        hits: {type: integer, format: int64}
        armed: {type: boolean, description: False once it has had all its hits}
    Scenarios:
      type: object
      required: [scenarios]
      properties:
        scenarios: {type: array, items: {$ref: '#/components/schemas/Scenario'}}
    Scenario:
      type: object
      required: [name, title, rule, source, misfit]
      properties:
        name: {type: string}
        title: {type: string}
        rule: {type: string}
        source: {type: string}
        misfit: {type: [string, "null"], description: Why it cannot run in this library's topology}
    Exercise:
      type: object
      required: [id, stage, result, frames]
      properties:
        id: {type: integer, format: int64}
        stage: {oneOf: [{$ref: '#/components/schemas/Stage'}, {type: "null"}], description: Null once it has ended}
        result: {oneOf: [{$ref: '#/components/schemas/Result'}, {type: "null"}], description: Null while it runs}
        frames:
          description: Null unless they were asked for
          type: [array, "null"]
          items:
            type: object
            required: [keys, frames]
            properties:
              keys: {type: object, additionalProperties: {type: string}, description: Those of a fault rule that picks such frames}
              frames: {type: integer, format: int64}
    Stage:
      type: object
      description: What a run waits for. It goes through the scenario's faults and then through its steps
      required: [number, count, awaited, seconds_left]
      properties:
        number: {type: integer, description: From 1}
        count: {type: integer}
        awaited: {type: string, description: For a person}
        seconds_left: {type: number}
    Result:
      type: object
      required:
        [scenario, title, verdict, reason, recovery_seconds, rule, source, judges, topology, host, faults, steps,
         ladder, capture]
      properties:
        scenario: {type: string}
        title: {type: string}
        verdict: {type: string, enum: [pass, fail, not-triggered, not-applicable]}
        reason: {type: string}
        recovery_seconds: {type: [number, "null"], description: Null unless it passed}
        rule: {type: string}
        source: {type: string}
        judges: {type: string, enum: [driver, firmware, both], description: The part of a host that decides the verdict}
        topology: {type: string}
        host: {$ref: '#/components/schemas/Name'}
        faults: {type: array, items: {type: string}}
        steps: {type: array, items: {$ref: '#/components/schemas/Step'}}
        ladder: {type: array, items: {$ref: '#/components/schemas/Rung'}}
        capture: {type: string, contentEncoding: base64, description: 'A pcapng file, or empty'}
    Step:
      type: object
      required: [expected, met]
      properties:
        expected: {type: string}
        met: {type: [boolean, "null"], description: Null if the run ended before it}
    Rung:
      type: object
      description: A line of a ladder diagram
      required: [seconds, kind, port, text, fate, packet]
      properties:
        seconds: {type: number, description: From the first fault}
        kind: {type: string, enum: [from-host, to-host, link, fault, met, failed, gap]}
        port: {type: string}
        text: {type: string}
        fate: {type: [string, "null"], enum: [passed, lost, damaged, held, null]}
        packet: {type: integer, description: 'The frame''s number in the capture, or 0'}
    Frames:
      type: object
      required: [next, missed, over_limit, forgotten, frames]
      properties:
        next: {type: integer, format: int64, description: The next value for from}
        missed: {type: integer, format: int64, description: 'Frames that are no longer kept, or over the limit'}
        over_limit: {type: integer, format: int64, description: Those of them that are over the limit}
        forgotten: {type: integer, format: int64, description: Control frames that the history has given up since the start}
        frames: {type: array, items: {$ref: '#/components/schemas/Frame'}}
    Frame:
      type: object
      required: [number, epoch_micros, medium, source, destination, protocol, ox_id, summary, data, source_names, destination_names]
      properties:
        number: {type: integer, format: int64}
        epoch_micros: {type: integer, format: int64}
        medium: {type: string, enum: [ethernet, loop], description: A frame that crosses the fabric is seen on each}
        source: {type: string, description: A port address or a MAC address}
        destination: {type: string}
        protocol: {type: string}
        ox_id: {type: string, description: 'Four hexadecimal digits, or empty'}
        summary: {type: string, description: For a person}
        data: {type: boolean, description: Whether it is FCP_DATA}
        source_names:
          type: array
          items: {type: string}
          description: 'Of the port that had the address then: a library port''s name and port name, a host''s port name, or none'
        destination_names: {type: array, items: {type: string}, description: The same}
    SaveRequest:
      type: object
      properties:
        name: {type: [string, "null"], description: 'By default history, and the time'}
    CaptureRequest:
      type: object
      properties:
        name: {type: [string, "null"], description: By default the time}
        max_bytes: {type: [integer, "null"], format: int64, description: By default 1 GiB}
    Capture:
      type: object
      required: [running, file, frames, missed_frames, problem]
      properties:
        running: {type: boolean}
        file: {type: [string, "null"], description: Its path on the library's machine}
        frames: {type: integer, format: int64}
        missed_frames: {type: integer, format: int64}
        problem: {type: [string, "null"], description: Why it stopped by itself}
    Captures:
      type: object
      required: [captures]
      properties:
        captures: {type: array, items: {$ref: '#/components/schemas/CaptureFile'}}
    CaptureFile:
      type: object
      required: [name, bytes, modified_epoch_millis, outcome]
      properties:
        name: {type: string}
        bytes: {type: integer, format: int64}
        modified_epoch_millis: {type: integer, format: int64}
        outcome:
          oneOf: [{$ref: '#/components/schemas/Capture'}, {type: "null"}]
          description: 'How it ended, if that was since the library started'
