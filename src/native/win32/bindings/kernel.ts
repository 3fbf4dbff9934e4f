// The functions of kernel32: processes, job objects, memory and power.
import { dll } from "./dll.js";

const kernel = dll("kernel32.dll");

export const CloseHandle = kernel("int CloseHandle(intptr)");
export const SetLastError = kernel("void SetLastError(uint32)");
export const GetCurrentThreadId = kernel("uint32 GetCurrentThreadId()");
export const GetOEMCP = kernel("uint32 GetOEMCP()");
export const SetThreadExecutionState = kernel("uint32 SetThreadExecutionState(uint32)");

export const CreateFileW = kernel(
  "intptr CreateFileW(str16, uint32, uint32, void *, uint32, uint32, intptr)",
);
export const SetHandleInformation = kernel("int SetHandleInformation(intptr, uint32, uint32)");
export const CreateProcessW = kernel(
  "int CreateProcessW(str16, void *, void *, void *, int, uint32, void *, str16, void *, void *)",
);
export const ResumeThread = kernel("int32 ResumeThread(intptr)");
export const CreateRemoteThread = kernel(
  "intptr CreateRemoteThread(intptr, void *, size_t, intptr, intptr, uint32, void *)",
);
export const GetExitCodeThread = kernel("int GetExitCodeThread(intptr, void *)");
export const GetModuleHandleW = kernel("intptr GetModuleHandleW(str16)");
export const GetProcAddress = kernel("intptr GetProcAddress(intptr, str)");
export const OpenProcess = kernel("intptr OpenProcess(uint32, int, uint32)");
export const TerminateProcess = kernel("int TerminateProcess(intptr, uint32)");
export const WaitForSingleObject = kernel("uint32 WaitForSingleObject(intptr, uint32)");
export const GetExitCodeProcess = kernel("int GetExitCodeProcess(intptr, void *)");
export const GetProcessTimes = kernel("int GetProcessTimes(intptr, void *, void *, void *, void *)");
export const IsWow64Process = kernel("int IsWow64Process(intptr, void *)");
export const CreateToolhelp32Snapshot = kernel("intptr CreateToolhelp32Snapshot(uint32, uint32)");
export const Process32FirstW = kernel("int Process32FirstW(intptr, void *)");
export const Process32NextW = kernel("int Process32NextW(intptr, void *)");

export const CreateJobObjectW = kernel("intptr CreateJobObjectW(void *, str16)");
export const OpenJobObjectW = kernel("intptr OpenJobObjectW(uint32, int, str16)");
export const SetInformationJobObject = kernel("int SetInformationJobObject(intptr, int, void *, uint32)");
export const QueryInformationJobObject = kernel(
  "int QueryInformationJobObject(intptr, int, void *, uint32, void *)",
);
export const AssignProcessToJobObject = kernel("int AssignProcessToJobObject(intptr, intptr)");
export const TerminateJobObject = kernel("int TerminateJobObject(intptr, uint32)");

export const VirtualAllocEx = kernel("intptr VirtualAllocEx(intptr, intptr, size_t, uint32, uint32)");
export const VirtualFreeEx = kernel("int VirtualFreeEx(intptr, intptr, size_t, uint32)");
export const ReadProcessMemory = kernel("int ReadProcessMemory(intptr, intptr, void *, size_t, void *)");
export const WriteProcessMemory = kernel("int WriteProcessMemory(intptr, intptr, void *, size_t, void *)");
export const GlobalAlloc = kernel("intptr GlobalAlloc(uint32, size_t)");
export const GlobalLock = kernel("intptr GlobalLock(intptr)");
export const GlobalUnlock = kernel("int GlobalUnlock(intptr)");
export const GlobalSize = kernel("size_t GlobalSize(intptr)");
export const GlobalFree = kernel("intptr GlobalFree(intptr)");
export const CopyFromBuffer = kernel("void RtlMoveMemory(intptr, void *, size_t)");
export const CopyToBuffer = kernel("void RtlMoveMemory(void *, intptr, size_t)");
