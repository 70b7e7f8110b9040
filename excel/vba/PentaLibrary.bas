Attribute VB_Name = "PentaLibrary"
' Passes cells to the DLL beside this add-in. It converts cells and nothing else.
Option Explicit
Option Private Module

' These two types and the penta_vba declarations must match src/ffi/vba.rs.
Private Type PackedCell
    Kind As Long
    Length As Long
    Number As Double
End Type

Private Type ReplySize
    RowCount As Long
    ColumnCount As Long
    TextLength As Long
End Type

' Declare cannot name a folder at run time, but it finds a DLL that is already loaded by its name.
#If Win64 Then
Private Const BITS As String = "64"
Private Declare PtrSafe Function penta_vba_call_from Lib "penta64.dll" (ByVal dayZero As Long, _
    ByVal functionName As LongPtr, ByVal nameLength As Long, ByRef shapes As Long, ByVal shapeCount As Long, _
    ByRef packed As PackedCell, ByVal cellCount As Long, ByVal allText As LongPtr, ByVal textLength As Long, _
    ByRef size As ReplySize) As LongPtr
Private Declare PtrSafe Sub penta_vba_read Lib "penta64.dll" ( _
    ByVal reply As LongPtr, ByRef packed As PackedCell, ByVal allText As LongPtr)
Private Declare PtrSafe Sub penta_vba_free Lib "penta64.dll" (ByVal reply As LongPtr)
#Else
Private Const BITS As String = "32"
Private Declare PtrSafe Function penta_vba_call_from Lib "penta32.dll" (ByVal dayZero As Long, _
    ByVal functionName As LongPtr, ByVal nameLength As Long, ByRef shapes As Long, ByVal shapeCount As Long, _
    ByRef packed As PackedCell, ByVal cellCount As Long, ByVal allText As LongPtr, ByVal textLength As Long, _
    ByRef size As ReplySize) As LongPtr
Private Declare PtrSafe Sub penta_vba_read Lib "penta32.dll" ( _
    ByVal reply As LongPtr, ByRef packed As PackedCell, ByVal allText As LongPtr)
Private Declare PtrSafe Sub penta_vba_free Lib "penta32.dll" (ByVal reply As LongPtr)
#End If
Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal filePath As LongPtr) As LongPtr

Private Const CELL_NUMBER As Long = 1
Private Const CELL_TEXT As Long = 2
Private Const CELL_BOOLEAN As Long = 3
Private Const CELL_ERROR As Long = 4
' VBA numbers a sheet's errors from 2000, and the library from 0.
Private Const FIRST_ERROR As Long = 2000
' The dates that workbooks count as day 0, and the days between them.
Private Const USUAL_DAY_ZERO As Long = 18991230
Private Const DAY_ZERO_1904 As Long = 19040101
Private Const DAYS_TO_1904 As Long = 1462
Private Const VT_LONGLONG As Long = 20
Private Const ERROR_MOD_NOT_FOUND As Long = 126
Private Const ERROR_BAD_EXE_FORMAT As Long = 193
Private Const CANNOT_LOAD As Long = vbObjectError + 513

Private isLoaded As Boolean

' Evaluates a worksheet function on arguments that GridOf has made.
Public Function CallPenta(ByVal functionName As String, ParamArray grids() As Variant) As Variant
    Dim place As Long, problem As String
    For place = 0 To UBound(grids)
        If IsNull(grids(place)) Then
            ' Excel calls again once the input is calculated, and drops this result.
            CallPenta = CVErr(xlErrNA)
            Exit Function
        End If
    Next place

    problem = LoadProblem()
    If Len(problem) > 0 Then
        ' A raised error would show in a cell as a bare #VALUE!.
        If TypeName(Application.Caller) <> "Range" Then Err.Raise CANNOT_LOAD, "Penta", problem
        CallPenta = problem
        Exit Function
    End If

    ' Each array has a spare element, so that even an empty one has a first element to pass.
    Dim shapes() As Long, cellCount As Long
    ReDim shapes(0 To 2 * (UBound(grids) + 1))
    For place = 0 To UBound(grids)
        If IsArray(grids(place)) Then
            shapes(2 * place) = Extent(grids(place), 1)
            shapes(2 * place + 1) = Extent(grids(place), 2)
            cellCount = cellCount + shapes(2 * place) * shapes(2 * place + 1)
        End If
    Next place

    Dim packed() As PackedCell, texts() As String, filled As Long, dayZero As Long
    dayZero = CallersDayZero()
    ReDim packed(0 To cellCount)
    ReDim texts(0 To cellCount)
    For place = 0 To UBound(grids)
        If IsArray(grids(place)) Then PackGrid grids(place), dayZero, packed, texts, filled
    Next place

    Dim allText As String, size As ReplySize, reply As LongPtr
    allText = Join(texts, "")
    reply = penta_vba_call_from(dayZero, StrPtr(functionName), Len(functionName), shapes(0), UBound(grids) + 1, _
        packed(0), cellCount, StrPtr(allText), Len(allText), size)

    On Error GoTo NoRoom
    ReDim packed(0 To size.RowCount * size.ColumnCount)
    allText = Space$(size.TextLength)
    On Error GoTo 0
    penta_vba_read reply, packed(0), StrPtr(allText)
    penta_vba_free reply
    CallPenta = Unpacked(size, packed, allText)
    Exit Function

NoRoom:
    penta_vba_free reply
    CallPenta = CVErr(xlErrNum)
End Function

' That of the workbook whose formula is being calculated. A macro has none, and counts as VBA does.
Private Function CallersDayZero() As Long
    CallersDayZero = USUAL_DAY_ZERO
    If TypeName(Application.Caller) <> "Range" Then Exit Function
    If Application.Caller.Worksheet.Parent.Date1904 Then CallersDayZero = DAY_ZERO_1904
End Function

' An argument as an array of rows and columns, Empty if it is omitted, or Null if a cell of it is not yet calculated.
Public Function GridOf(Optional ByVal given As Variant) As Variant
    Dim grid As Variant
    If IsMissing(given) Then Exit Function
    If TypeName(given) = "Range" Then
        grid = GridOf(ValuesOf(given))
        If IsCalculated(given, grid) Then GridOf = grid Else GridOf = Null
    ElseIf Not IsArray(given) Then
        GridOf = RowOf(Array(given))
    ElseIf Extent(given, 3) > 0 Then
        GridOf = GridOf(CVErr(xlErrValue))
    ElseIf Extent(given, 2) > 0 Then
        GridOf = given
    ElseIf Extent(given, 1) > 0 Then
        GridOf = RowOf(given)
    End If
End Function

Private Function ValuesOf(ByVal source As Range) As Variant
    Dim used As Range
    If source.Areas.Count > 1 Then
        ' Value2 would silently give the first area alone.
        ValuesOf = CVErr(xlErrValue)
    ElseIf source.Rows.Count = source.Worksheet.Rows.Count Then
        ' VBA is too slow for a million blanks. Two rows stay, since a single one would broadcast.
        Set used = source.Worksheet.UsedRange
        ValuesOf = source.Resize(Application.WorksheetFunction.Max(2, used.Row + used.Rows.Count - 1)).Value2
    Else
        ' Value would round a cell formatted as currency to four decimals.
        ValuesOf = source.Value2
    End If
End Function

' Excel may call a VBA function before its inputs are calculated. A formula's cell is then Empty.
Private Function IsCalculated(ByVal source As Range, ByRef grid As Variant) As Boolean
    Dim r As Long, c As Long, hasFormulas As Variant
    For c = 0 To Extent(grid, 2) - 1
        hasFormulas = Empty
        For r = 0 To Extent(grid, 1) - 1
            If IsEmpty(grid(LBound(grid, 1) + r, LBound(grid, 2) + c)) Then
                ' Asking each blank is slow, so its column is asked first. It answers Null for a mixture.
                If IsEmpty(hasFormulas) Then hasFormulas = source.Cells(1, c + 1).Resize(Extent(grid, 1)).HasFormula
                If Not IsNull(hasFormulas) Then
                    If Not hasFormulas Then Exit For
                End If
                If source.Cells(r + 1, c + 1).HasFormula Then Exit Function
            End If
        Next r
    Next c
    IsCalculated = True
End Function

' As in a sheet, an array of one dimension is a row. Its items may be single cells.
Private Function RowOf(ByRef items As Variant) As Variant
    Dim grid() As Variant, place As Long
    ReDim grid(0 To 0, LBound(items) To UBound(items))
    For place = LBound(items) To UBound(items)
        If TypeName(items(place)) = "Range" Then
            grid(0, place) = ValuesOf(items(place))
        ElseIf IsObject(items(place)) Then
            grid(0, place) = CVErr(xlErrValue)
        Else
            grid(0, place) = items(place)
        End If
    Next place
    RowOf = grid
End Function

' The length of an array's dimension, or 0 if it has no such one.
Private Function Extent(ByRef items As Variant, ByVal dimension As Long) As Long
    On Error Resume Next
    Extent = UBound(items, dimension) - LBound(items, dimension) + 1
    Err.Clear
End Function

Private Sub PackGrid(ByRef grid As Variant, ByVal dayZero As Long, ByRef packed() As PackedCell, _
    ByRef texts() As String, ByRef filled As Long)
    Dim r As Long, c As Long
    For r = LBound(grid, 1) To UBound(grid, 1)
        For c = LBound(grid, 2) To UBound(grid, 2)
            Select Case VarType(grid(r, c))
                Case vbEmpty, vbNull
                    ' A new cell is blank already. Excel may pass an omitted argument as either of these.
                Case vbDouble, vbSingle, vbLong, vbInteger, vbByte, VT_LONGLONG, vbCurrency, vbDecimal, vbDate
                    packed(filled).Kind = CELL_NUMBER
                    packed(filled).Number = CDbl(grid(r, c))
                    ' VBA's own dates count from 1900 in every workbook. A small one is a time of day.
                    If dayZero = DAY_ZERO_1904 And VarType(grid(r, c)) = vbDate Then
                        If packed(filled).Number > DAYS_TO_1904 Then packed(filled).Number = packed(filled).Number - DAYS_TO_1904
                    End If
                Case vbString
                    texts(filled) = grid(r, c)
                    packed(filled).Kind = CELL_TEXT
                    packed(filled).Length = Len(texts(filled))
                Case vbBoolean
                    packed(filled).Kind = CELL_BOOLEAN
                    If grid(r, c) Then packed(filled).Number = 1
                Case vbError
                    packed(filled).Kind = CELL_ERROR
                    packed(filled).Number = CLng(grid(r, c)) - FIRST_ERROR
                Case Else
                    packed(filled).Kind = CELL_ERROR
                    packed(filled).Number = xlErrValue - FIRST_ERROR
            End Select
            filled = filled + 1
        Next c
    Next r
End Sub

' A single value, or an array of rows and columns counted from 1, as Range.Value2 gives.
Private Function Unpacked(ByRef size As ReplySize, ByRef packed() As PackedCell, ByRef allText As String) As Variant
    Dim grid() As Variant, r As Long, c As Long, place As Long, textRead As Long
    ReDim grid(1 To size.RowCount, 1 To size.ColumnCount)
    For r = 1 To size.RowCount
        For c = 1 To size.ColumnCount
            Select Case packed(place).Kind
                Case CELL_NUMBER
                    grid(r, c) = packed(place).Number
                Case CELL_BOOLEAN
                    grid(r, c) = (packed(place).Number <> 0)
                Case CELL_ERROR
                    grid(r, c) = CVErr(FIRST_ERROR + CLng(packed(place).Number))
                Case Else
                    ' A blank becomes "", since Excel would show Empty as 0.
                    grid(r, c) = Mid$(allText, textRead + 1, packed(place).Length)
                    textRead = textRead + packed(place).Length
            End Select
            place = place + 1
        Next c
    Next r
    If place = 1 Then Unpacked = grid(1, 1) Else Unpacked = grid
End Function

' Loads the DLL once. It gives "" on success, and otherwise what to do.
Private Function LoadProblem() As String
#If Mac Then
    LoadProblem = "Penta needs Excel for Windows"
#Else
    Dim filePath As String, reason As Long
    If isLoaded Then Exit Function
    filePath = ThisWorkbook.Path & "\penta" & BITS & ".dll"
    If InStr(filePath, "://") > 0 Then
        LoadProblem = "Penta cannot load " & filePath & ": move the add-in and the DLL out of OneDrive or SharePoint"
        Exit Function
    End If
    isLoaded = (LoadLibraryW(StrPtr(filePath)) <> 0)
    reason = Err.LastDllError
    If isLoaded Then Exit Function
    Select Case reason
        Case ERROR_MOD_NOT_FOUND
            LoadProblem = "Penta cannot find " & filePath & ": copy it there from penta-windows.zip"
        Case ERROR_BAD_EXE_FORMAT
            LoadProblem = "Penta cannot load " & filePath & ": this Excel is " & BITS & "-bit, and that file is not a " _
                & BITS & "-bit DLL. Copy it again from penta-windows.zip"
        Case Else
            LoadProblem = "Penta cannot load " & filePath & ": Windows gave error " & reason _
                & ". Ask whether DLLs may run from that folder"
    End Select
#End If
End Function
