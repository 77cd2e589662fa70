package org.tapeloop.adapter.vfio;

import com.sun.jna.Native;
import com.sun.jna.Pointer;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;

/** Memory that Java reaches as a buffer and the C library by its address. The garbage collector frees it. */
record NativeBuffer(ByteBuf bytes, long address) {
    static NativeBuffer allocate(int size) {
        ByteBuffer memory = ByteBuffer.allocateDirect(size);
        return new NativeBuffer(
                Unpooled.wrappedBuffer(memory).clear(), Pointer.nativeValue(Native.getDirectBufferPointer(memory)));
    }
}
