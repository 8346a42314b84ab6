local queue = { first = 1 , last = 0 , [ "kind" ] = "fifo" }
function queue . push ( self , value )
  self . last = self . last + 1
  self [ self . last ] = value
end
local function drain ( from , visit , ... )
  while from . first <= from . last do
    local value = from [ from . first ]
    if value == nil then break elseif not visit ( value , ... ) then return false else from . first = from . first + 1 end
  end
  return true
end
for index = 1 , 10 , 2 do queue : push ( index * ( index - 1 ) ) end
for key , value in pairs ( queue ) do print ( key .. "=" .. tostring ( value ) ) end
repeat local done = drain ( queue , function ( value ) return value > 0 and # queue < 9 end ) until done
