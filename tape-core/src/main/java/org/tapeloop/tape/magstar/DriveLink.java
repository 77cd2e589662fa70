package org.tapeloop.tape.magstar;

import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.tapeloop.scsi.automation.MagstarDrive;
import org.tapeloop.tape.drive.CoreCommands;

/** The drive as its library sees it. */
record DriveLink(
        CoreCommands core,
        Identity identity,
        Definition definition,
        Diagnostics diagnostics,
        Faults faults,
        ModePages modes,
        Warnings warnings,
        BooleanSupplier poweringUp)
        implements MagstarDrive {
    @Override
    public String identifier() {
        return new String(identity.identifier(), StandardCharsets.US_ASCII);
    }

    @Override
    public int currentScsiId() {
        return diagnostics.currentScsiId();
    }

    @Override
    public boolean isPoweringUp() {
        return poweringUp.getAsBoolean();
    }

    @Override
    public boolean isRemovalPrevented() {
        return core.isRemovalPrevented();
    }

    @Override
    public boolean isConverted() {
        return definition.isConverted();
    }

    @Override
    public Map<String, String> conditionTable() {
        Map<String, String> table = new LinkedHashMap<>();
        for (Fault fault : Fault.values()) {
            table.put(fault.typed(), fault.description());
        }
        return table;
    }

    @Override
    public void onConditions(List<String> names) {
        faults.update(names);
    }

    @Override
    public void onNewLanguage() {
        modes.forgetHostsLanguage();
    }

    @Override
    public void onFullStatistic() {
        warnings.statisticFilled();
    }
}
